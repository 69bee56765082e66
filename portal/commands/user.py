"""`iondock user`: accounts from the command line. What a script wants is always the last line printed."""

from argparse import ArgumentParser, Namespace

from portal.bootstrap import add_data_argument, start_django
from portal.errors import OperatorError
from submissions.refusals import Refusal


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    add = actions.add_parser("add", help="Make a verified user, or give more to one who exists")
    add.add_argument("--name", default="")
    add.add_argument("--curator", action="store_true", help="may review and publish")
    add.add_argument("--admin", action="store_true", help="a curator who also manages users")
    add.add_argument("--token", action="store_true", help="print a new API token as the last line")
    add.set_defaults(action=_add)
    reset = actions.add_parser("reset", help="Print a link with which a user chooses a new password")
    reset.set_defaults(action=_reset)
    for action in (add, reset):
        action.add_argument("email", metavar="EMAIL")
        add_data_argument(action)


def run(args: Namespace) -> int:
    try:
        args.action(args)
    except Refusal as refusal:
        raise OperatorError(refusal.message) from None
    return 0


def _add(args: Namespace) -> None:
    start_django(args.data)
    from submissions.services import accounts, tokens  # models cannot be imported sooner

    existed = accounts.find_user(email=args.email) is not None
    user = accounts.add_user(email=args.email, name=args.name, curator=args.curator, administrator=args.admin)
    role = "an administrator" if user.is_superuser else "a curator" if user.is_curator else "a submitter"
    print(f"{user.email} {'already had an account, and is' if existed else 'has been added as'} {role}.")
    if not user.has_usable_password():
        print(f"To choose a password, open:\n{accounts.password_link(user=user)}")
    if args.token:
        print(f"API token, shown only now:\n{tokens.create_token(user=user, name='Made by the operator')}")


def _reset(args: Namespace) -> None:
    start_django(args.data, create=False)
    from submissions.services import accounts  # models cannot be imported sooner

    user = accounts.find_user(email=args.email)
    if user is None:
        raise OperatorError(f"Nobody has the address {args.email}.")
    print(f"With this link, which works once, {user.email} can choose a new password:")
    print(accounts.password_link(user=user))
