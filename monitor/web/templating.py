"""Set up Jinja, with the names that every template may use.

No template relies on an undefined value. With MONITOR_DEBUG set, as it is in the tests, a misspelt or renamed
name raises an error. At a site it is logged and shown as a blank, so that the rest of the page still appears.
"""

import logging
import os
from typing import Any

from flask import Flask, g, request, session
from jinja2 import ChoiceLoader, PackageLoader, StrictUndefined, make_logging_undefined

from monitor.chainage import Chainage
from monitor.kinds import is_chord
from monitor.phrases import LANGUAGES, say
from monitor.reports.document import number
from monitor.reports.formats.html import register_block_helpers
from monitor.terms import DAY_S, MAIN_DRIVE
from monitor.web.context import current_account, current_localiser, current_workspace, may_change
from monitor.web.settings.addresses import ADDRESS_TYPES

log = logging.getLogger(__name__)


def set_up_templates(app: Flask) -> None:
    """Give an application the templates of the pages, and those of the reports, whose blocks they show."""
    environment, is_debugging = app.jinja_env, bool(os.environ.get("MONITOR_DEBUG"))
    environment.loader = ChoiceLoader([PackageLoader("monitor.web"), PackageLoader("monitor.reports")])
    environment.trim_blocks = True
    environment.undefined = StrictUndefined if is_debugging else make_logging_undefined(log)
    app.config["PROPAGATE_EXCEPTIONS"] = is_debugging
    register_block_helpers(environment)
    environment.globals.update(
        number=number,
        Chainage=Chainage,
        is_chord=is_chord,
        ADDRESS_TYPES=ADDRESS_TYPES,
        MAIN_DRIVE=MAIN_DRIVE,
        DAY_S=DAY_S,
    )
    app.context_processor(_request_values)


def _request_values() -> dict[str, Any]:
    return {
        "t": current_localiser(),
        "site": current_workspace().site,
        "account": current_account(),
        "may_change": may_change(),
        "typed_name": session.get("typed_name", ""),
        "languages": {code: say("English").text(code) for code in LANGUAGES},  # each under its own name
        "error_message": g.get("error_message"),
        # The path of the page that is shown. After a refused form, that is not the path of the request.
        "page_path": g.get("page_path") or request.path,
    }
