"""The process around the engine. docs/matching-worker.md says how its parts fit."""
