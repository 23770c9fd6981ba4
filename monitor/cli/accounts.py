"""`monitor user`: the accounts of the web page."""

import click

from monitor.cli.output import print_table, tell, worded
from monitor.cli.root import cli, person, who_option, workspace
from monitor.phrases import say, term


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
    from monitor.project.admin.accounts import set_account

    project = workspace()
    password = (
        None
        if token or role == "logger"
        else click.prompt(
            worded(say("Password")),
            hide_input=True,
            confirmation_prompt=worded(say("Repeat for confirmation")),
            err=True,
        )
    )
    if made := set_account(project, name, role, password, person(who)):
        tell(say("The token is shown this once. Send it as 'Authorization: Bearer TOKEN'."))
        click.echo(made)
    else:
        tell(say("{name} can now sign in as {role}.", name=name, role=term(role)))


@user.command("remove")
@click.argument("name")
@who_option
def remove_user(name: str, who: str | None) -> None:
    """Remove an account, and end its sessions."""
    from monitor.project.admin.accounts import remove_account

    remove_account(workspace(), name, person(who))
    tell(say("Removed {name}.", name=name))


@user.command("list")
def list_users() -> None:
    """The accounts and their roles."""
    from monitor.project.admin.accounts import accounts

    print_table(
        [say("Name"), say("Role")],
        [[one.name, term(one.role)] for one in accounts(workspace()).values()],
        say("No accounts."),
    )
