"""What phial and gcc -fanalyzer add to the compilation of real code."""

import sys

from corpus import compare_cost

if __name__ == "__main__":
    sys.exit(not compare_cost(["phial", "fanalyzer"], []))
