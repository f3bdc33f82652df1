"""The explorer as a client of pvserver."""

from remote import tour

SERVER_RANKS = 1


def test_the_explorer_works_through_a_server():
    tour(SERVER_RANKS)
