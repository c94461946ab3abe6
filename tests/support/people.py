from core.models import Organisation, Role, User

PASSWORD = "a long test password"


def make_user(role=Role.OFFICER, organisation=None, username=None, **fields):
    organisation = organisation or Organisation.objects.get_or_create(name="Test buyer")[0]
    username = username or f"{role}-{User.objects.count() + 1}"
    fields.setdefault("email", f"{username}@example.org")
    return User.objects.create_user(
        username, password=PASSWORD, organisation=organisation, role=role, **fields
    )
