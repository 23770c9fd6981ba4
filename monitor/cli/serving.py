"""The commands of the web page."""

import logging
from functools import partial

import click

from monitor.cli.output import print_table, tell
from monitor.cli.root import cli, person, project_folder, who_option, workspace


@cli.command()
@click.option("--port", type=click.IntRange(0, 65_535), help="[default: 8765, or port under [web]]")
@click.option("--host", help="Any address but loopback needs sign-in.  [default: 127.0.0.1]")
def serve(port: int | None, host: str | None) -> None:
    """Run 'watch' with the web page.

    In an empty or new folder it makes the project, and the page leads through its setup.
    """
    from monitor.phrases import say
    from monitor.project.first_start import make_project_if_new
    from monitor.service.watch import Service, running, wait_for_stop
    from monitor.web.app import create_app, serving

    make_project_if_new(project_folder())
    service = Service(project_folder())
    settings = service.workspace.site.web
    app = create_app(lambda: service.workspace, host or settings.host, partial(setattr, service, "workspace"))
    with (
        serving(app, host or settings.host, settings.port if port is None else port) as address,
        running(service),
    ):
        logging.getLogger("monitor").info(say("The page is at {address}", address=address))
        wait_for_stop()


@cli.group()
def user() -> None:
    """Accounts for the web page."""


@user.command("add")
@click.argument("name")
@click.option(
    "--role", type=click.Choice(["viewer", "engineer", "logger"]), default="viewer", show_default=True
)
@click.option(
    "--token", is_flag=True, help="For a script: a token in place of a password. A logger always gets one."
)
@who_option
def add_user(name: str, role: str, token: bool, who: str | None) -> None:
    """Make an account, or give one a new role and secret."""
    from monitor.project.accounts import set_account

    project = workspace()
    password = (
        None
        if token or role == "logger"
        else click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    )
    if made := set_account(project, name, role, password, person(who)):
        tell("The token is shown this once. Send it as 'Authorization: Bearer TOKEN'.")
        click.echo(made)
    else:
        tell(f"{name} can now sign in as {role}.")


@user.command("remove")
@click.argument("name")
@who_option
def remove_user(name: str, who: str | None) -> None:
    """Remove an account, and end its sessions."""
    from monitor.project.accounts import remove_account

    remove_account(workspace(), name, person(who))
    tell(f"Removed {name}.")


@user.command("list")
def list_users() -> None:
    """The accounts and their roles."""
    from monitor.project.accounts import accounts

    print_table(
        ["Name", "Role"], [[one.name, one.role] for one in accounts(workspace()).values()], "No accounts."
    )
