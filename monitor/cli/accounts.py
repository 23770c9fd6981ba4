"""`monitor user`: the accounts of the web page."""

import click

from monitor.cli.output import print_message, print_table, translated_text
from monitor.cli.root import author, cli, open_project, who_option
from monitor.phrases import say, term


@cli.group()
def user() -> None:
    """Manage the accounts of the web page."""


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

    project = open_project()
    password = (
        None
        if token or role == "logger"
        else click.prompt(
            translated_text(say("Password")),
            hide_input=True,
            confirmation_prompt=translated_text(say("Repeat for confirmation")),
            err=True,
        )
    )
    if new_token := set_account(project, name, role, password, author(who)):
        print_message(say("The token is shown this once. Send it as 'Authorization: Bearer TOKEN'."))
        click.echo(new_token)
    else:
        print_message(say("{name} can now sign in as {role}.", name=name, role=term(role)))


@user.command("remove")
@click.argument("name")
@who_option
def remove_user(name: str, who: str | None) -> None:
    """Remove an account, and end its sessions."""
    from monitor.project.admin.accounts import remove_account

    remove_account(open_project(), name, author(who))
    print_message(say("Removed {name}.", name=name))


@user.command("list")
def list_users() -> None:
    """List the accounts and their roles."""
    from monitor.project.admin.accounts import accounts_by_name

    print_table(
        [say("Name"), say("Role")],
        [[account.name, term(account.role)] for account in accounts_by_name(open_project()).values()],
        say("No accounts."),
    )
