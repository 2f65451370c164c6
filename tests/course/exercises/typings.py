"""Answers as people type them. The website's boxes are tried on these too."""

NUMBERS = {
    "4/5": 0.8,
    " 4 / 5 ": 0.8,
    "1,6/2": 0.8,
    "0,8": 0.8,
    ",8": 0.8,
    "0,800": 0.8,
    "0,8.": 0.8,
    "80 %": 0.8,
    "8E-1": 0.8,
    "\u201c0.8\u201d": 0.8,
    "\u201e0,8\u201c": 0.8,
    "\u20180.8\u2019.": 0.8,
    "(0.8)\u00a0": 0.8,
    "\u22120,8": -0.8,
    "1,5588": 1.5588,
    "1.559": 1.559,
    "90\u00b0": 90,
    "90 \u00ba": 90,
    "90 degrees": 90,
    "0.8\r\n": 0.8,
    "\ufeff80\u202f%": 0.8,
    "4\t/\u20095": 0.8,
    "k = 8": 8,
    "(d2=0,8)": 0.8,
    "\u03b8 \u2248 \u221290\u00b0": -90,
}
TWO_MEANINGS = ["1,559", "-250,000", "1/1,000", "1,000,000", "1,234.5"]
NO_NUMBERS = ["", "1 1/2", "1/0", "0/0", "1/2/3", "pi/4", "0.8, 0.9", "0. 8", "1e999", "10\u00b2"]
NO_NUMBERS += ["k > 8", "k <= 8", "2k = 8", "k = ", "True", "..."]

# With a pattern that is quadratic, any of these would take hours, and the tests would never end.
LONG = [f"1{part * 10**6}x" for part in ("1", " ", ".", "(", "1,", "1 ", "/1", "e1")]
LONG += [f"{part * 10**6}?" for part in ("k", " ", "(", "k=")]
