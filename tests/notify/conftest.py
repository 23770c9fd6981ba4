from tests.support.alerting import notified_site, survey

__all__ = ["notified_site", "survey"]
