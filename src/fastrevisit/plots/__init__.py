"""Pictures of sweeps and trades."""
