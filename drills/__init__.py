"""Rehearsals on throwaway installations, which they drive as users and operators do."""
