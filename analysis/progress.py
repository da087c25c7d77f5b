"""The logger that tells a terminal how far a long run has got."""

import logging

PROGRESS = logging.getLogger("campata.progress")
