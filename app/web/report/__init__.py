"""The incident report: one HTML file, with no script and nothing to fetch."""

from app.web.report.incident import incident_report

__all__ = ["incident_report"]
