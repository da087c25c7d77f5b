"""What the buckling checks of steel and timber share: unbraced segments and their moment diagrams."""
