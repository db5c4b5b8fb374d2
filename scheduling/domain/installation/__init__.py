"""The installation as a whole: upgrades, backups, health and the demo."""
