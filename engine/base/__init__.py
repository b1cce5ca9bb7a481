"""What every part needs: tables of arrays, settings, findings, units and language."""
