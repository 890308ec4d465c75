"""The specific worksheet for one group in exact fractions, written from the filing and not from the YAML."""

import math
from bisect import bisect_left, bisect_right
from fractions import Fraction

from stop_loss import printed_tables as printed

TIERS = ("employee", "dependent")
PAYMENT_PERIOD = {0: 100, 1: 93, 2: 98, 3: 100, 6: 103, 12: 104}  # run-in and run-out alike
PARTICIPATION = {100: 85, 90: 90, 80: 95, 70: 100, 60: 104, 50: 108, 0: 110}
CONTRIBUTION = {100: 85, 90: 88, 80: 90, 60: 95, 40: 100, 20: 103, 1: 108, 0: 110}
EXTENSION = {
    True: {10_000: 10, 20_000: 15, 30_000: 20, 50_000: 25, 100_000: 30, 200_000: 35},
    False: {10_000: 5, 20_000: 10, 30_000: 15, 50_000: 20, 100_000: 23, 200_000: 25},
}
TREND_BAND_TOPS = [1000 * top for top in (20, 50, 100, 150, 200, 300, 450, 550, 650, 750)]


def rounded(value, places=2):
    units = math.floor(abs(value) * 10**places + Fraction(1, 2))
    return Fraction(units if value >= 0 else -units, 10**places)


def linear(curve, at):
    below, above = max(key for key in curve if key <= at), min(key for key in curve if key >= at)
    if below == above:
        return Fraction(curve[below])
    return curve[below] + (curve[above] - curve[below]) * Fraction(at - below) / (above - below)


def banded(table, share):
    return Fraction(table[max(edge for edge in table if edge <= 100 * share)], 100)


class Quote:
    def __init__(self, group, census):
        self.group = {name: value for name, value in group.items() if value is not None}
        self.census = census
        self.deductible = self.number("deductible")
        self.area = self.group.get("area", "F")  # every ZIP code that the filing lists is in area F
        self.run_in, self.run_out = self.number("run_in_months", 0), self.number("run_out_months", 0)
        self.contract = "paid" if self.run_in else "12/15" if self.run_out else "12/12"
        self.extended = self.contract != "12/12"

    def number(self, name, standard=None):
        return Fraction(str(self.group[name])) if name in self.group else standard

    def has(self, name, standard):
        return self.group.get(name, standard) == "Y"

    def lives(self, tier):
        return [row for row in self.census if tier == "employee" or row["has_dependents"] == "Y"]

    def units(self, tier):
        counted = sum(row["count"] for row in self.lives(tier))
        return counted if tier == "employee" else self.number("employees_with_dependents", counted)

    def amounts(self, tier):
        """Lines 1 to 11."""
        curve = printed.net_rates()[self.group["underwriting_type"], self.area, self.contract, tier]
        shift = self.number("out_of_pocket", 1200) - 1200
        line = {
            "1": rounded(linear(curve, self.deductible)),
            "2": rounded(linear(curve, self.deductible + shift)),
        }
        line |= dict.fromkeys(map(str, range(3, 11)), 0)
        line["3"] = rounded(line["2"] * (PAYMENT_PERIOD[min(self.run_out, 12)] - 100) / 100)
        line["4"] = rounded(line["2"] * (PAYMENT_PERIOD[min(self.run_in, 12)] - 100) / 100)
        if maximum := self.number("annual_maximum"):
            line["5"] = -rounded(linear(curve, min(maximum + shift, max(curve))))
        if not self.has("case_management", "Y"):
            line["6"] = rounded(linear(curve, max(self.deductible, 100_000)) / 20)
        line["7"] = rounded(line["2"] * (self.limit("mental_health") + self.limit("substance_abuse")))
        key = self.area, self.extended, tier
        if not self.has("transplants_covered", "Y") or "transplant_limit" in self.group:
            at = max(self.deductible, self.number("transplant_limit", 0))
            line["8"] = rounded(linear(printed.exclusion("Organ")[key], at))
        if not self.has("drugs_covered", "Y"):
            line["9"] = rounded(linear(printed.exclusion("Prescription")[key], self.deductible))
        if self.has("infertility_covered", "N"):
            line["10"] = linear(printed.infertility()[self.area,], min(self.deductible, 50_000))
        line["10"] = rounded(line["10"] + self.number(f"{tier}_reinsurance", 0))
        line["11"] = sum(line.values()) - line["1"]
        return line | {"1a": line["2"] - line["1"]}

    def limit(self, benefit):
        share = str(100 * self.number(f"{benefit}_coinsurance", 1))
        curve = printed.mental_health()[benefit.split("_")[0].title(), share, self.number(f"{benefit}_days")]
        return linear(curve, min(self.deductible, 200_000))

    def factors(self, tier):
        """Lines 12 to 21, and terminal liability."""
        line = dict.fromkeys([*map(str, range(12, 22)), "II.D"], 1)
        line["12"], line["13"] = self.number("experience_factor", 1), self.number("ppo_factor", 1)
        if tier == "dependent":
            if (multiple := self.number("family_deductible_multiple", 3)) < 3:
                line["14"] = rounded(
                    linear(printed.family_deductible()[multiple,], min(self.deductible, 100_000)), 3
                )
            if "dependent_participation" in self.group:
                line["18"] = banded(PARTICIPATION, self.number("dependent_participation"))
            elif "employer_contribution" in self.group:
                line["18"] = banded(CONTRIBUTION, self.number("employer_contribution"))
        if not self.has("precertification", "Y"):
            line["15"] = Fraction(11, 10)
        code = self.group.get("sic") or self.group["naics"]
        line["16"] = max(row for row in printed.industries(len(code)) if row[1] <= int(code) <= row[2])[3]
        line["17"] = self.age_gender(tier)
        if "domestic_utilization" in self.group:
            reimbursed = 100 * self.number("domestic_reimbursement")
            across = {used: linear(curve, reimbursed) for (used,), curve in printed.domestic().items()}
            line["19"] = rounded(linear(across, 100 * self.number("domestic_utilization")), 3)
        if (months := self.number("contract_months", 12)) != 12:
            line["20"] = rounded(linear(printed.contract_year()[self.extended, months], self.deductible), 3)
        month = self.group["effective_date"].month
        line["21"] = printed.trend()[month - 1][bisect_left(TREND_BAND_TOPS, self.deductible)]
        if self.has("terminal_liability", "N"):
            line["II.D"] = Fraction("1.170" if self.run_in else "1.205")
        return line

    def age_gender(self, tier):
        lives = sum(row["count"] for row in self.lives(tier))
        if not lives:
            return rounded((1 + self.age_gender("employee")) / 2, 3)
        band, total = bisect_right([25_000, 100_000, 250_000], self.deductible), 0
        for row in self.lives(tier):
            age = 10 if row.get("medicare_primary") == "Y" else bisect_right(range(30, 71, 5), row["age"])
            column = band if row["sex"] == "U" else 2 * band + (row["sex"] == "F")
            total += row["count"] * printed.age_factors(tier, row["sex"] == "U")[age][column]
        return rounded(total / lives, 3)

    def lines(self, tier):
        amounts, factors = self.amounts(tier), self.factors(tier)
        line = amounts | factors | {"22": rounded(amounts["11"] * math.prod(factors.values())), "23": 0}
        if self.has("extended_benefits_covered", "N"):
            curve = EXTENSION[self.group["underwriting_type"] == "I"]
            share = linear(curve, min(max(self.deductible, 10_000), 200_000)) / 100
            line["23"] = rounded(line["22"] * rounded(share, 3))
        line["23a"] = self.number(f"prior_{tier}_extension", 0)
        line["24"] = line["22"] + line["23"] - line["23a"]
        line["25"], line["27"] = self.number("net_to_underwriter"), self.number("retention")
        line["26"], line["28"] = rounded(line["24"] / line["25"]), self.number("constant_expense", 0)
        line["29"] = rounded((line["26"] + line["28"]) / (1 - line["27"]))
        return line
