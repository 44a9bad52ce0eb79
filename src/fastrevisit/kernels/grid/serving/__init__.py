"""Waits for which it matters who ends them: with losses, stations or clouds."""
