# Runs every check on Linux, and publishes the site from main to GitHub Pages.
# On Windows and macOS it runs the library's tests and the numbered lessons.
# Once a week it runs `make test-versions` alone, since packages change when this project does not.
name: Test and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:
  schedule:
    - cron: "17 5 * * 1"

permissions:
  contents: read

jobs:
  versions:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
      - run: make test-versions

  test:
    if: github.event_name != 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    outputs:
      data: ${{ steps.data.outcome }}
    env:
      PSC_CHROMIUM: google-chrome
      PSC_DATA_DIR: ${{ github.workspace }}/_build/data
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
          cache: pip
          cache-dependency-path: constraints.txt
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
      - name: Restore the case studies' data
        id: restored
        uses: actions/cache/restore@v5
        with:
          path: _build/data
          key: data-
          restore-keys: data-
      - name: Fetch whatever it lacks
        id: data
        run: make data
        continue-on-error: true # a case study without its data is skipped, and keeps its stills
      - name: Keep the data, if it has changed
        if: hashFiles('_build/data/**') && steps.restored.outputs.cache-matched-key != format('data-{0}', hashFiles('_build/data/**'))
        uses: actions/cache/save@v5
        with:
          path: _build/data
          key: data-${{ hashFiles('_build/data/**') }}
      - name: Warn of missing data
        if: steps.data.outcome == 'failure'
        run: echo "::warning title=Data is missing::Some case studies are not tested, and have no sliders on the site. The step that fetches the data names them."
      - name: Let bubblewrap make its namespaces
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - name: Run the checks, which build the site
        run: bash .ci/run
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _site

  systems:
    if: github.event_name != 'schedule'
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    env:
      OMP_NUM_THREADS: 1
      OPENBLAS_NUM_THREADS: 1
    steps: # one command to a step, since PowerShell reports only the last one's failure
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
          cache: pip
          cache-dependency-path: constraints.txt
      - run: python -m pip install --constraint constraints.txt --editable ".[course,dask,test]"
      - name: Run the library's tests
        run: python -m pytest -q -n 2 tests/library
      - name: Run the numbered lessons
        if: ${{ !cancelled() }}
        run: python -m pytest -q -n 2 --dist loadscope --nbval --ignore notebooks/case_studies notebooks
      - name: Run their solutions and sliders
        if: ${{ !cancelled() }}
        run: python -m pytest -q -n 2 tests/course/test_lessons.py --dist loadscope
        env:
          MPLBACKEND: agg # or pyplot opens windows

  publish:
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      id-token: write
      pages: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
      - name: Fail if the site was published without some data
        if: needs.test.outputs.data == 'failure'
        run: |
          echo "::error title=Published without some data::Some case studies have no sliders. Run the workflow again to fetch their data."
          exit 1
