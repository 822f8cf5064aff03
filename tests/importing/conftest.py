import warnings

import pytest

import biosc


@pytest.fixture
def imported(tmp_path):
    """The study after importing a text or a file into it, or into an empty one of a model, and all that was said."""

    def imported(study, source, **options):
        if isinstance(source, str):
            (tmp_path / "list.csv").write_text(source, "utf-8")
            source = tmp_path / "list.csv"
        study = biosc.blank_study(study) if isinstance(study, str) else study
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", biosc.BioscWarning)
            study = biosc.import_file(study, source, **options)
        return study, "\n".join(str(one.message) for one in caught)

    return imported
