from collections.abc import Iterator
from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth import models as auth
from django.core.exceptions import PermissionDenied
from django.db import models, transaction
from django.db.models.functions import Lower
from django.dispatch import Signal
from django.utils.translation import gettext_lazy as _

from core.models.logged import LoggedQuerySet
from core.models.organisation import Organisation

# Sent inside the transaction that saves a user, with `user`, `before` and the `changed` names.
account_changed = Signal()

_WATCHED = (
    *("username", "first_name", "last_name", "email", "offered_email"),
    *("password", "role", "is_active", "is_superuser"),
)


class Role(models.TextChoices):
    """Each role may do all that the ones before it may."""

    VIEWER = "viewer", _("Viewer")
    OFFICER = "officer", _("Officer")
    APPROVER = "approver", _("Approver")
    ADMINISTRATOR = "administrator", _("Administrator")


class UserManager(auth.UserManager["User"]):
    def get_queryset(self) -> LoggedQuerySet["User"]:
        return LoggedQuerySet(self.model, using=self._db)

    def create_user(
        self, username: str, email: str | None = None, password: str | None = None, **extra: Any
    ) -> "User":
        """Django's own would shut the account out of the admin."""
        return super().create_user(username, email, password, **{"is_staff": True} | extra)

    def create_superuser(
        self, username: str, email: str | None = None, password: str | None = None, **extra: Any
    ) -> "User":
        """`createsuperuser` names no organisation, so the account joins the first real one."""
        if "organisation" not in extra:
            first = Organisation.objects.filter(is_demo=False).order_by("pk").first()
            extra["organisation"] = first or Organisation.objects.create(name="My organisation")
        extra.setdefault("role", Role.ADMINISTRATOR)
        return super().create_superuser(username, email, password, **extra)


class User(auth.AbstractUser):
    organisation = models.ForeignKey(
        Organisation,
        models.PROTECT,
        related_name="users",
        editable=False,
        verbose_name=_("organisation"),
    )
    role = models.CharField(_("role"), max_length=20, choices=Role, default=Role.VIEWER)
    language = models.CharField(
        _("language"),
        max_length=5,
        choices=settings.LANGUAGES,
        blank=True,
        help_text=_("For pages and emails. Left empty, pages follow the browser."),
    )
    # Everybody may open the admin; their role decides what they can do there.
    is_staff = models.BooleanField(default=True, editable=False)
    # Added by an administrator, and not yet taken into use with a password of the owner's own.
    awaits_owner = models.BooleanField(
        _("not yet in use"), db_default=False, default=False, editable=False
    )
    offered_email = models.EmailField(
        _("new email address, not yet accepted"),
        db_default="",
        default="",
        blank=True,
        editable=False,
    )
    # Raising it ends every session.
    session_epoch = models.PositiveIntegerField(db_default=0, default=0, editable=False)

    # Whom the owner is told made the next change. None is a command on the server.
    changed_by: "User | None" = None
    _is_checking = False

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")
        ordering = ["username"]
        constraints = [models.UniqueConstraint(Lower("username"), name="user_name_in_any_case")]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Pages, libraries and commands all save through here, so no change goes unannounced."""
        saved = kwargs.get("update_fields")
        watched = [name for name in _WATCHED if saved is None or name in saved]
        if self._state.adding or self.pk is None or not watched or self._is_checking:
            super().save(*args, **kwargs)
            return
        with transaction.atomic():
            before = User.objects.select_for_update(no_key=True).get(pk=self.pk)
            self.session_epoch = before.session_epoch
            super().save(*args, **kwargs)
            if changed := [
                name for name in watched if getattr(before, name) != getattr(self, name)
            ]:
                account_changed.send(User, user=self, before=before, changed=changed)

    def check_password(self, raw_password: str) -> bool:
        """This may save a stronger hash of the same password, which is no change."""
        self._is_checking = True
        try:
            return super().check_password(raw_password)
        finally:
            self._is_checking = False

    def _in_epoch(self, digest: str) -> str:
        return f"{digest}:{self.session_epoch}" if self.session_epoch else digest

    def get_session_auth_hash(self) -> str:
        return self._in_epoch(super().get_session_auth_hash())

    def get_session_auth_fallback_hash(self) -> Iterator[str]:
        return map(self._in_epoch, super().get_session_auth_fallback_hash())

    def has_role(self, role: Role) -> bool:
        return self.is_active and Role.values.index(self.role) >= Role.values.index(role)

    def require(self, role: Role) -> None:
        if not self.has_role(role):
            raise PermissionDenied(_("This needs the role “%(role)s”.") % {"role": role.label})

    @property
    def is_officer(self) -> bool:
        return self.has_role(Role.OFFICER)

    @property
    def is_approver(self) -> bool:
        return self.has_role(Role.APPROVER)

    @property
    def is_administrator(self) -> bool:
        return self.has_role(Role.ADMINISTRATOR)
