import hashlib
import unicodedata
import uuid
from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from zos_web.i18n import N_
from zos_web.locale import translator
from zos_web.web.actor import Role

FIRST_ORGANISATION = N_("My organisation")


def name_key(name: str) -> str:
    """Names that differ only in case or spacing are one name, in Cyrillic too and on either database."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def first_names() -> tuple[str, str]:
    return FIRST_ORGANISATION, translator("ru")(FIRST_ORGANISATION)


class Organisation(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(max_length=200)
    key = models.TextField(unique=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["key"]

    def __str__(self) -> str:
        """The name to show. The one that set-up gave follows the reader's language, until somebody renames it."""
        return gettext(FIRST_ORGANISATION) if self.name in first_names() else self.name

    def save(self, **options: Any) -> None:
        self.key = name_key(self.name)
        super().save(**options)


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.select_related("organisation").get(key=name_key(username or ""))


class User(AbstractBaseUser):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    username = models.CharField(max_length=150, unique=True)
    key = models.TextField(unique=True)
    full_name = models.CharField(max_length=200, blank=True)
    organisation = models.ForeignKey(Organisation, on_delete=models.PROTECT, related_name="users")
    role = models.CharField(max_length=20, choices=Role)
    is_operator = models.BooleanField(default=False)  # the installation's administrator
    is_active = models.BooleanField(default=True)
    sign_in_epoch = models.PositiveIntegerField(default=0)  # raising it ends every sign-in for good
    created_at = models.DateTimeField(default=timezone.now)

    USERNAME_FIELD = "username"
    objects = UserManager()

    class Meta:
        ordering = ["key"]

    def __str__(self) -> str:
        return self.username

    def save(self, **options: Any) -> None:
        self.key = name_key(self.username)
        super().save(**options)

    def get_session_auth_hash(self) -> str:
        return salted_hmac("zos.sign-in", f"{self.password}:{self.sign_in_epoch}", algorithm="sha256").hexdigest()


class Identity(models.Model):
    """Who a user is at the OpenID Connect provider."""

    user = models.OneToOneField(User, primary_key=True, on_delete=models.PROTECT, related_name="identity")
    issuer = models.TextField()
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_user_of_a_subject")]

    def __str__(self) -> str:
        return self.subject


class Scope(models.TextChoices):
    WRITE = "write", _("Read and write")
    READ = "read", _("Read only")


class Token(models.Model):
    """Only a hash of the secret is kept. The secret is 256 random bits, so a fast hash is enough."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(User, on_delete=models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100)
    scope = models.CharField(max_length=20, choices=Scope, default=Scope.WRITE)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True)
    last_used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def digest_of(secret: str) -> str:
        return hashlib.sha256(secret.encode()).hexdigest()

    @property
    def may_write(self) -> bool:
        return self.scope == Scope.WRITE

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    @property
    def is_usable(self) -> bool:
        return self.revoked_at is None and not self.has_expired and self.user.is_active
