"""The words of bands and periods. A space in a phrase stands for any spacing."""

import re


def _words(text: str) -> list[str]:
    return text.replace("|", " ").split()


_BELOW = "less|lesser|fewer|lower|smaller|shorter|earlier|younger"
_ABOVE = "more|greater|higher|larger|bigger|longer|later|older"
_ALONE = r"\b(?! (?:than|to)\b)"

PHRASES = (
    (r"(?:up )?(?:to|until|till),? (?:but )?(?:not including|excluding)", "~<"),
    (r"(?:up ?)?(?:to|through) and including|up (?:through|thru)|up[ -]?to|at most|within", "≤"),
    (r"at ?least", "≥"),
    (rf"(?:{_BELOW}) (?:than )?or equal(?: to)?", "≤"),
    (rf"(?:{_ABOVE}) (?:than )?or equal(?: to)?", "≥"),
    (rf"(?:{_BELOW}) than|under|below|before|prior to|pre(?=[- ]*#)", "<"),
    (rf"(?:{_ABOVE}) than|(?:in )?excess of|(?:to )?exceed(?:s|ing)?|over|above|beyond|after", ">"),
    (r"subsequent to|post(?=[- ]*#)", ">"),
    (rf"(?:and|or) (?:{_BELOW}|prior|down){_ALONE}", "&<"),
    (rf"(?:and|or) (?:{_ABOVE}|subsequent|thereafter){_ALONE}", "&>"),
    (r"no (?:upper )?(?:limit|maximum|max)|unlimited|infinity|up(?:wards?)?|onwards?|plus", "+"),
    (r"equals?(?: to)?|exactly|(?:on|at)(?= or\b)", "="),
    (r"to|through|thru", "~"),
    (r"and|but", "&"),
    (r"or", "|"),
    (r"not|no(?!\.| of\b| #)", "!"),
    (r"between", "B"),
    (r"from|since", "F"),
    (r"(?:on |for )?(?:the )?first", "1"),
    (r"(?:on |for )?(?:the )?next", "N"),
    (r"(?:(?:on |for )?(?:the )?(?:balance|remainder)|excess)(?= *(?:$|\(?over\b))|thereafter", "R"),
    (r"inclusive|incl|only|all(?= (?:ages |amounts )?(?:over|above|under|below)\b)", ""),
)
"""Each phrase and its symbols, which `grammar` explains. The first phrase that fits is taken."""

MULTIPLES = {
    **dict.fromkeys(["hundred", "hundreds"], 100),
    **dict.fromkeys(["k", "thousand", "thousands"], 1_000),
    **dict.fromkeys(["l", "lac", "lacs", "lakh", "lakhs"], 100_000),
    **dict.fromkeys(["m", "mm", "mn", "mil", "mill", "mio", "million", "millions"], 1_000_000),
    **dict.fromkeys(["cr", "crore", "crores"], 10_000_000),
    **dict.fromkeys(["b", "bn", "billion", "billions"], 1_000_000_000),
}
ALSO_UNITS = re.compile(r" ?(?:mm?|[lLbB])| M")
"""As spelled here they may be months, metres, litres, a sex or a code. They multiply only money."""

NUMBER_WORDS = _words("zero one two three four five six seven eight nine ten eleven twelve")

MEASURES = {
    spelling: spellings.split()[0]
    for spellings in (
        "hours hour hr hrs",
        "days day",
        "weeks week wk wks",
        "months month mo mos mth mths",
        "years year yr yrs",
        "feet foot ft",
        "yards yard yd yds",
        "miles mile mi",
        "metres metre meters meter",
        "kilometres kilometre kilometers kilometer km kms",
        "pounds pound lb lbs",
        "tons ton",
    )
    for spelling in spellings.split()
}
"""Units that cannot be mixed unless the manual says what each is worth."""

NOUNS = frozenset(
    _words(
        """
        a an the of in for at on with by per x age aged old attained issue model built band class code group
        level tier zone area territory region plan option step grade symbol score size count number no total
        annual monthly weekly daily amount premium payroll salary sum insured deductible ded limit benefit
        coverage cover copay coinsurance retention value life lives employee ee member person people adult
        child children dependent subscriber participant enrolled eligible driver vehicle car unit claim loss
        accident violation point story dollar rupee hp horsepower cc acre sq duration term policy period
        paid incurred run-in run-out waiting elimination participation effective date dates issued written
        renewal renewals new business quarter calendar sic naics zip except
        active retiree medicare medicaid male female spouse family single individual smoker tobacco student
        operator home building roof property boat experience service tenure rate ratio factor credit
        """
    )
) | frozenset(MEASURES)
"""Words that name what is counted, and say nothing of the range. Others must be borne out by other labels."""

QUALIFIERS = frozenset(
    _words(
        f"""
        {_BELOW} {_ABOVE} than newer least most never neither nor non none without outside excluding
        excluded exclusive excl exclude excludes unless other others otherwise else further another
        subsequent following preceding remaining rest about around approx approximately circa roughly nearly
        almost near nearest close barely just ish so thereabouts until till starting starts beginning begins
        commencing ending ends expiring upper top bottom sub minus negative multiple multiples half double
        twice odd even if when either lt gt le ge lte gte xs down downward downwards forward forwards
        including mid early late s thirteen fourteen fifteen sixteen seventeen eighteen nineteen twenty
        thirty forty fifty sixty seventy eighty ninety dozen trillion
        """
    )
)
"""Words that change a range in a way that the grammar does not follow. The `s` is that of `1990s`."""
LIMIT_WORDS = _words(
    f"""
    {_BELOW} {_ABOVE} under below before prior over above beyond after excess exceeding within upto upward
    upwards onward onwards thereafter through plus least maximum minimum max min first next
    """
)
"""Beside a single figure, one of these that the grammar has not taken, or a misspelling of it, is a limit."""
LEADING_QUALIFIERS = frozenset(_words("each every additional extra last previous all any"))
"""They do so unless they lead to a last noun: `each additional 1,000`, but `$5,000 each claim`."""
