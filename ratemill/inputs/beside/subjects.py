"""What a table's rows are, and the words in which headers and notes speak of who counts among them."""

import re
from collections.abc import Collection

from ratemill.inputs.beside.layout import meanings
from ratemill.inputs.headers import words_in
from ratemill.schema import Table

_PRODUCTS = (
    r"medical|med|health|medicare|stop loss",
    r"agg|aggregate",
    r"dental|den|dent",
    r"vision|vis",
    r"life|ad d|gtl",
    r"disability|ltd|std",
    r"\d* ?k|pension|retirement|hsa|fsa|hra|eap|accident|critical illness|legal|voluntary|vol|supp\w*",
)
"""The names of each product that an employer's export may cover."""
VOID = (
    r"deleted?|void(?:ed)?|duplicate|removed?|excluded?|do not (?:rate|use|quote|include|count)"
    r"|denied|ineligible|not (?:eligible|covered|enrolled|insured|elected|participating|taken)"
    r"|waive[dr]?|declined?|refused|superseded|opt(?:ed)?[ -]?out|un(?:enrolled|insured)"
    r"|no (?:cover(?:age)?|cov|election|benefits|plan|medical)|non[ -]?participa\w+"
)
"""The words for a row that never counts."""
ENDED = (
    r"term(?:ed|inated|inating)|inactive|cancell?ed|lapsed|deceased|resigned|left(?: the \w+)?|no longer \w+"
    r"|separated|disenrolled|expired|laid off|withdrawn|former(?: employee)?|ex-employee|drop"
)
"""The words for a row that has stopped counting."""
RELATIVES = (
    r"spouses?|wife|husband|(?:domestic )?partner|(?:step ?)?child(?:ren)?|son|daughter|depend[ae]nts?"
)
_OF_COVER = r"\b(?:plan|coverage|tier|benefit|option|product|status) name\b"
_DESCRIPTIVE = re.compile(
    r"\b(?:name|employer|company|dep(?:artmen)?t|div(?:ision)?|job|title|position|occupation|loc(?:ation)?"
    r"|site|branch|office|cost cent(?:er|re)|address|street|city|state|county|country|zip|postal|phone"
    r"|e ?mail|marital|married|emergency|beneficiary|contact|manager|supervisor|broker|smok\w+|tobacco|race"
    r"|ethnicity|language|veteran|citizen\w*|visa|union|flsa|tax|student|education|industry|survey|consent"
    r"|screening)\b"
    r"|\b(?:medicare|medicaid|wellness|deposit|parking|training"
    r"|ssdi?|ssa|social security|workers? comp\w*|subrogation|appeal|litigation|rehab\w*"
    r"|i status|e verify|licen[cs]e|permit|passport|background)\b"
)


def is_descriptive(header: str) -> bool:
    """It tells who or where a person is, and so nothing of whether they count."""
    return bool(_DESCRIPTIVE.search(re.sub(_OF_COVER, "", " ".join(words_in(header)))))


def is_of_people(table: Table) -> bool:
    return "sex" in table.columns


def is_of_employees(table: Table) -> bool:
    """Each of its people is meant to be an employee, listed once."""
    return is_of_people(table) and "employee" in table.description.lower()


def is_of_claims(table: Table) -> bool:
    return bool({*words_in(table.name.rpartition(".")[2])[-1:]} & {"claims", "claimants"})


def is_of_claim_lines(table: Table) -> bool:
    return {"claim_id", "line_number", "paid"} <= table.columns.keys()


def is_of_the_past(table: Table) -> bool:
    """Its rows are claims or past periods that have no end of their own, and need not be in force."""
    last = words_in(table.name.rpartition(".")[2])[-1:]
    periods = {"periods", "history", "retrospective", "triangles", "experience"}
    return (is_of_claims(table) or bool({*last} & periods)) and not has_row_end(table.columns)


def has_row_end(names: Collection[str]) -> bool:
    """One of these columns says when a row ends. The end of a group's experience period does not."""
    return any("end" in meanings(name) and "experience" not in meanings(name) for name in names)


def count_columns(table: Table, names: Collection[str]) -> list[str]:
    """Those of these columns that hold a number of people or things."""
    return [
        name
        for name, declared in table.columns.items()
        if name in names
        and declared.type in ("integer", "number")
        and "count" in meanings(name)
        and (is_of_people(table) or declared.default == 1)
    ]


def products(text: str) -> set[str]:
    plain = " ".join(words_in(text))
    return {each for each in _PRODUCTS if re.search(rf"\b(?:{each})\b", plain)}


def is_other_product(table: Table, text: str) -> bool:
    """The text names products, and none is the one that the table's own name or description has."""
    own, named = products(f"{table.name} {table.description}"), products(text)
    return bool(own and named and not own & named)


def without_products(text: str) -> list[str]:
    return re.sub(rf"\b(?:{'|'.join(_PRODUCTS)})\b", " ", " ".join(words_in(text))).split()
