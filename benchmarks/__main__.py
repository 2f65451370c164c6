import argparse

from benchmarks import growth, lessons, marking, memory, rival, speed, waits

SECTIONS = {
    "speed": speed.against_the_baseline,
    "optimisers": speed.against_other_optimisers,
    "search": speed.global_search,
    "waits": waits.waits,
    "extensions": waits.extensions,
    "growth": growth.growth,
    "memory": memory.memory,
    "lessons": lessons.time_and_memory,
    "marking": marking.a_class,
    "rival": rival.on_the_courses_data,
    "rule": rival.on_simulations,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; by default, all")
chosen = parser.parse_args().sections or list(SECTIONS)
if unknown := set(chosen) - set(SECTIONS):
    parser.error(f"no section named {', '.join(unknown)}")
for name in chosen:
    print(f"\n## {name}\n")
    SECTIONS[name]()
