"""A second person for any service that is declared as `core.controlled.Controlled`."""
