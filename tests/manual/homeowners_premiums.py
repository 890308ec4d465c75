"""Five made-up risks, priced apart from ratemill with factors that a model read off the page images.

A row is one exhibit's factors, in the filing's order of perils. One figure stands for all eight, and rows of
ones are left out. The comments give the exhibit and the page of the PDF.
"""

from decimal import ROUND_HALF_UP, Decimal
from math import prod

BASE = "172 312 169 282 293 42 110 5"  # 1, p. 4
CONTENTS_TO_50 = "1.1082 1.1082 1.1082 1.1082 1.1082 1 1.1082 1.1082"  # 18, p. 161
LOSS_OF_USE = "1.0225 1.0225 1.0225 1.0225 1.0225 1 1.0225 1.0225"  # 19, p. 162
LIABILITY_300 = "1 1 1 1 1 1.7327 1 1"  # 20, p. 163
UNRATED_ROOF = "1 1 1 0.829 1 1 1 1"  # 31, p. 174


def halfway(one, other):
    return " ".join(
        str((Decimal(a) + Decimal(b)) / 2) for a, b in zip(one.split(), other.split(), strict=True)
    )


RISKS = {
    "Inland house": (
        240,
        "1.015 1.099 0.993 0.863 0.613 0.983 1.156 1.006",  # 8, p. 114
        "0.617 0.973 0.820 0.923 0.898 0.956 0.934 1",  # 11, p. 141
        CONTENTS_TO_50,
        LOSS_OF_USE,
        LIABILITY_300,
        UNRATED_ROOF,
    ),
    "New house on the shore": (
        240,
        "0.85",  # 3, p. 7
        "1.307 1.203 1.235 1 1 1.465 0.934 1.413",  # 4, p. 43
        "1 1 1 1 1.381 1 1 1",  # 6, p. 72
        "1 1 1 1.299 1 1 1 1",  # 7, p. 105
        "0.932 0.862 0.839 0.792 0.919 0.943 0.915 0.939",  # 8, p. 120
        "1 1 1 1 1.864 1 1 1",  # 9, p. 137
        "0.442 0.662 0.388 0.479 0.775 0.144 0.798 1",  # 11, p. 141
        "1 1 1 1 0.720 1 1 1",  # 12, p. 149
        "0.851 0.887 0.880 0.891 1 0.814 1 1",  # 13, p. 154
        "1 1 1 0.9 0.9 1 1 1",  # 14, p. 155
        "1.0036 1.0036 1.0036 1.0036 1.0036 1 1.0036 1.0036",  # 17, p. 160
        "1.1177 1.1177 1.1177 1.1177 1.1177 1 1.1177 1.1177",  # 18, p. 161
        LOSS_OF_USE,
        "1 1 1 1 1 1.9695 1 1",  # 20, p. 163
        "1 1 1 1 1 1.0113 1 1",  # 21, p. 164
        "0.970 1 1 1 1 1 1 1",  # 22, p. 165
        "1 1 1.085 1 1 1.278 1 1",  # 29, p. 172
        UNRATED_ROOF,
        "1 1 1 1 1 1 1 1.689",  # 35, p. 178
        "1 1 1 0.98 0.98 1 1 1",  # 40, p. 183
        "0.95 0.95 0.95 0.95 1 0.95 0.95 0.95",  # 46, p. 189
    ),
    "Old seasonal house between two printed limits": (
        240,
        "1.40",  # 3, p. 8
        halfway(
            "0.907 0.956 0.988 1 1 0.873 1.122 0.916", "0.934 0.981 1.029 1 1 0.899 1.140 0.951"
        ),  # 4, p. 32
        halfway("1 1 1 1 0.885 1 1 1", "1 1 1 1 0.923 1 1 1"),  # 6, p. 72
        halfway("1 1 1 0.910 1 1 1 1", "1 1 1 0.938 1 1 1 1"),  # 7, p. 93
        "1.024 1.135 0.951 0.994 0.685 1.088 0.995 0.990",  # 8, p. 114
        "1.338 1 1 1 1 1 1 1",  # 10, p. 139
        "2.084 0.767 0.557 1.052 0.988 1.094 0.920 1",  # 11, p. 142
        "1.1",  # 15, p. 156
        CONTENTS_TO_50,
        LOSS_OF_USE,
        LIABILITY_300,
        "1 1 1 1.379 1 1 1.102 1",  # 31, p. 174
        "1.260 1 1 1 1 1 1 1",  # 36, p. 179
        "1.40 1 1 1 1 1 1 1",  # 37, p. 180
        "1.471 1.271 1.704 1.401 1 1 1.650 1",  # 45, p. 188
        "0.9",  # 47, an input
    ),
    "Tenant": (
        100,
        "0.076 0.045 0.056 0.003 0.042 0.255 0.085 0.151",  # 2, p. 5
        "1.10",  # 3, p. 16
        "1.352",  # 5, p. 52
        "1.026 1.026 1.026 1 1 1.026 1.026 1.026",  # 10, p. 139
        "1.5246 1.5246 1.5246 1.5246 1.5246 1 1.5246 1.5246",  # 19, p. 162
    ),
    "Condominium on the shore": (
        100,
        "0.041 0.071 0.084 0.003 0.031 0.220 0.088 0.067",  # 2, p. 5
        "0.95",  # 3, p. 24
        "2.049",  # 5, p. 64
        "1.067",  # 9, p. 138
        "1.021 1.021 1.021 1 1 1.021 1.021 1.021",  # 10, p. 140
        "1.1325",  # 16, p. 157
        "1.6348 1.6348 1.6348 1.6348 1.6348 1 1.6348 1.6348",  # 19, p. 162
        "1.0650",  # 20, p. 163
        "0.994",  # 23, p. 166
        "0.97 0.97 0.97 0.97 1 0.97 0.97 0.97",  # 46, p. 189
    ),
}


def premium(name):
    minimum, *rows = RISKS[name]
    factors = [[Decimal(each) for each in (row.split() * 8)[:8]] for row in (BASE, *rows)]
    total = sum(map(prod, zip(*factors, strict=True)))
    return str(max(total, Decimal(minimum)).quantize(Decimal("0.01"), ROUND_HALF_UP))
