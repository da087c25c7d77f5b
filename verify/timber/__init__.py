"""The checks of solid timber and glulam."""
