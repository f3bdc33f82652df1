"""The explorer as a client of a pvserver with several ranks."""

from remote import tour

SERVER_RANKS = 2


def test_the_explorer_works_through_a_parallel_server():
    tour(SERVER_RANKS)
