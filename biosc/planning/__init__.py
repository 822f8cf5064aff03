"""From a study to a plan: validate, route, check, solve and audit."""
