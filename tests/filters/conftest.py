import pytest
from support import captured_messages, pv


@pytest.fixture(autouse=True)
def clean_pipeline():
    """Fails a test on any VTK error that it did not capture itself, and deletes its filters."""
    with captured_messages() as messages:
        yield
        for proxy in sorted(pv.GetSources().values(), key=lambda source: -int(source.GetGlobalIDAsString())):
            pv.Delete(proxy)
    assert not messages.errors
