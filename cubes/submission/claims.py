"""The statement's claims beside the strengths. Each is made where the records bear it out, or says what is lacking."""

from collections.abc import Iterator

from cubes.lab.certified import Backing
from cubes.submission.contents import Contents
from cubes.submission.sampling import named
from cubes.submission.section import counted, listed, sentence
from qcsite.core.words import say


def claims(contents: Contents) -> list[str]:
    parts = (_of_grades, _of_sampling, _of_laboratories, _of_certificates, _of_time, _of_rebound)
    return [said for part in parts for said in part(contents)]


def _of_grades(contents: Contents) -> Iterator[str]:
    found = contents.assurances
    if unspecified := len(found.unspecified):
        yield (
            f"The grade that the approved plans specify is not on record for {counted(unspecified, 'pour')}, so "
            "agreement with the plans is not claimed for all of the concrete."
        )
    elif not found.wrong_grade and any(grades.specified for grades in found.grades.values()):
        yield "The concrete grades agree with the approved plans: no pour is of a lower grade than they specify."


def _of_sampling(contents: Contents) -> Iterator[str]:
    sampling = contents.sampling
    yield from sentence(
        sampling.wrong_size, "sample", "has", "have", "cubes of a size that does not suit the aggregate"
    )
    # An imported mix has the usual aggregate and no binder, until someone gives its make-up.
    assumed = [
        one.pour.mix for one in sampling.pours if not one.pour.mix.binder and one.pour.mix.largest_aggregate == 20
    ]
    if contents.samples and assumed:
        yield f"Cube sizes could not be checked against the aggregate, as no make-up is recorded for {listed(assumed)}."
    elif contents.samples and not sampling.wrong_size:
        yield "The cubes are of the size that clause 10.3.4.2 requires for the aggregate."
    if unknown := len(sampling.unknown):
        yield f"Sampling could not be checked for {counted(unknown, 'pour')} with no volume or batches recorded."
    untyped = [named(one.pour) for one in sampling.pours if one.needed is not None and not one.pour.element_type]
    yield from sentence(untyped, "pour", "has", "have", "no element type recorded, which the sampling rate depends on")
    if sampling.pours and not (unknown or untyped or sampling.short or sampling.unsampled_days):
        yield "The sampling rates of Table 10.1 were met for every pour."


def _of_laboratories(contents: Contents) -> Iterator[str]:
    found = contents.assurances
    if found.unaccredited:
        causes = list(dict.fromkeys(say(test.doubt) for test in found.unaccredited if test.doubt))
        tests = counted(len(found.unaccredited), "test")
        yield " ".join([f"Testing by an accredited laboratory is not shown for {tests}.", *causes[:6]])
    elif found.laboratories:
        names = listed(f"{one} (accreditation {one.accreditation})" for one in found.laboratories)
        yield f"Every test was made by a laboratory accredited for it on the day: {names}."


def _of_certificates(contents: Contents) -> Iterator[str]:
    found = contents.assurances
    bare, differing = (contents.samples_among(found.backed[backing]) for backing in (Backing.NONE, Backing.DIFFERS))
    yield from sentence(bare, "sample", "has", "have", "a result with no laboratory certificate behind it")
    yield from sentence(differing, "sample", "has", "have", "a result that differs from the laboratory's certificate")
    yield from sentence(found.bare_cores, "core set", "has", "have", "no laboratory certificate")
    if any(found.backed.values()) and not (bare or differing or found.bare_cores):
        yield "A laboratory certificate is held for every result."


def _of_time(contents: Contents) -> Iterator[str]:
    for approval, keys in contents.assurances.late.items():
        allowed = (
            f"the {counted(approval.days_allowed or 0, 'day')} after testing that the letter for {approval} allows"
        )
        yield from sentence(contents.samples_among(keys), "result", "is", "are", f"submitted later than {allowed}")


def _of_rebound(contents: Contents) -> Iterator[str]:
    if short := contents.assurances.rebound_short:
        where = listed((f"{cover.label} ({cover.done} of {cover.needed})" for cover in short), 8)
        yield f"The rebound hammer tests of PNAP APP-167 are not complete: {where}."
