"""What a family report found, in a few sentences. They read the same in SI and US units."""

from collections.abc import Iterator, Sequence

from tmscalc.families.options import FamilyOptions
from tmscalc.families.result import FamilyReport, TradeRow
from tmscalc.units import format_quantity, kinds

_PLURALS = {"family": "families", "duty": "duties"}


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "new family"), counted(1200, "duty")
    ('1 new family', '1,200 duties')
    """
    *words, last = noun.split()
    return " ".join([f"{count:,}", *words, last if count == 1 else _PLURALS.get(last, f"{last}s")])


def verb(count: int, plain: str) -> str:
    return f"{plain}s" if count == 1 else plain


def listed(names: Sequence[str], most: int = 8) -> str:
    """
    >>> listed(["a", "b", "c"]), listed(["a", "b", "c", "d"], most=2)
    ('a, b and c', 'a, b and 2 more')
    """
    *first, last = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most + 1 else names or [""]
    return f"{', '.join(first)} and {last}" if first else last


def percent(share: float) -> str:
    number = f"{100 * share:.1f}".removesuffix(".0")
    return f"{'under 0.1' if number == '0' and share > 1e-9 else number}\N{NO-BREAK SPACE}%"


def power(watts: float) -> str:
    return format_quantity(watts, kinds.POWER, digits=3).replace(" ", "\N{NO-BREAK SPACE}")


def conclusion(report: FamilyReport, options: FamilyOptions) -> list[str]:
    """The first sentence is the headline."""
    served, count = report.totals.served, len(report.families)
    if not served:
        headline = (
            f"No catalogue pump serves {'the duty' if len(report.duties) == 1 else 'any of the duties'}."
        )
        return [headline, *_new_families(report)]
    total = len(report.duties)
    every = {1: "the duty", 2: "both duties"}.get(total, f"all {total:,} duties")
    share = f"{served:,} of {total:,} duties" if report.uncovered else every
    return [
        f"{counted(count, 'pump family')} {verb(count, 'serve')} {share}.",
        *_choice(report, options),
        *_trade(report, options),
        *_new_families(report),
        *_robustness(report, options),
    ]


def _choice(report: FamilyReport, options: FamilyOptions) -> Iterator[str]:
    families, totals, first = report.families, report.totals, report.search[0]
    one = len(families) == 1
    named = f"{'It is' if one else 'They are'} {listed([family.id for family in families])}"
    chosen = f"{named}, with {counted(len(report.pump_models), 'model')}"
    given = f", given that {listed(options.include)} must be in" if options.include else ""
    if report.optimal:
        yield f"{chosen}." if one else f"{chosen}; it is proved that no fewer will do{given}."
    elif first.optimal:
        goal = next(stage.goal for stage in report.search if not stage.optimal)
        rest = "number of models" if goal == "models" else "power"
        yield (
            f"{chosen}. No fewer families will do{given}, but the time limit ended the search, and the "
            f"{rest} may be up to {percent(report.gap)} above the least."
        )
    else:
        yield (
            f"{chosen}. This is the best found within the time limit, and is not proved: as few as "
            f"{first.bound:.0f} might do, a gap of {percent(report.gap)}."
        )
    against = (
        "no more than with"
        if totals.penalty_share < 1e-9
        else f"{percent(totals.penalty_share)} more than with"
    )
    taken = power(totals.shaft_power_w)
    yield f"The pumps take {taken} at the shaft, {against} the best catalogue pump for each duty."


def _trade(report: FamilyReport, options: FamilyOptions) -> Iterator[str]:
    count, totals = len(report.families), report.totals
    by_count: dict[int, TradeRow] = {len(row.families): row for row in report.trade}
    clauses = []
    if fewer := by_count.get(count - 1):
        clauses.append(
            f"one family fewer would leave {counted(totals.served - fewer.served, 'more duty')} unserved"
        )
    if (more := by_count.get(count + 1)) and more.shaft_power_w < totals.shaft_power_w:
        saved = power(totals.shaft_power_w - more.shaft_power_w)
        clauses.append(f"one {'more' if fewer else 'more family'} would save {saved}")
    if clauses:
        sentence = ", and ".join(clauses)
        sentence = sentence if report.uncovered else sentence.replace(" more dut", " dut")
        unproved = any(row and not row.optimal for row in (fewer, more))
        yield f"At the best found, {sentence}." if unproved else f"{sentence[0].upper()}{sentence[1:]}."
    if totals.total_cost is not None and totals.development_cost:
        full = [row for row in report.trade if row.served == totals.served and row.total_cost is not None]
        cheapest = min(full, key=lambda row: (row.total_cost, not row.recommended))
        total, least = options.money(totals.total_cost), options.money(cheapest.total_cost or 0)
        other = f"; another choice, of {counted(len(cheapest.families), 'family')}, costs {least}"
        yield f"Pumps and development cost {total} in all{'' if cheapest.recommended else other}."


def _new_families(report: FamilyReport) -> Iterator[str]:
    proposal, left = report.new_families, len(report.uncovered)
    lacking = f"No catalogue pump fits the other {counted(left, 'duty').removeprefix('1 ')}"
    if proposal is None or not proposal.designs:
        if left and report.totals.served:
            yield f"{lacking}{', and no new design does' if proposal else ''}."
        return
    served, best = sum(len(design.duties) for design in proposal.designs), proposal.designs[0]
    designs = counted(len(proposal.designs), "new design")
    if proposal.scope == "all":
        whole = "every duty" if not proposal.unserved else counted(served, "duty")
        yield f"From a clean sheet, {designs} would serve {whole}, on {power(proposal.shaft_power_w)}."
    else:
        them = f"{served:,} of them" if proposal.unserved else "it" if left == 1 else "them"
        yield f"{f'{lacking}; ' if report.totals.served else ''}{designs} would serve {them}."
    if len(proposal.designs) > 1 and len(best.duties) > len(proposal.designs[1].duties):
        yield f"The one that helps most is {best.id}, which serves {counted(len(best.duties), 'duty')}."


def _robustness(report: FamilyReport, options: FamilyOptions) -> Iterator[str]:
    worst = sum(each.at_worst_tolerance is not None for each in report.assignments)
    grown = sum(each.with_extra_flow is not None for each in report.assignments)
    flow = f"with {percent(options.extra_flow)} more flow"
    if worst or grown:
        first = counted(worst, "assignment") if worst else "No assignment"
        second = f"{grown:,}" if grown else "none"
        yield f"{first} would break a fit rule at the worst test tolerance; {second} would {flow}."
    else:
        yield f"Every assignment also holds at the worst test tolerance, and {flow}."
