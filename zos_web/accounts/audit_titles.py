"""The titles of the fields that the audit history records of organisations, users and tokens."""

from zos_web.audit.titles import register_titles
from zos_web.i18n import N_
from zos_web.web.titles import Titles

_ROLES = {"expert": N_("Expert"), "insurer": N_("Insurer"), "admin": N_("Administrator")}
_SCOPES = {"read": N_("Read only"), "write": N_("Read and write")}

register_titles("organisation", Titles({"name": N_("Name")}))
register_titles(
    "user",
    Titles(
        {
            "username": N_("User name"),
            "full_name": N_("Full name"),
            "role": Titles(title=N_("Role"), choices=_ROLES),
            "operator": N_("Administrator of the installation"),
            "active": N_("Access"),
            "locked": N_("Locked out"),
            "revoked_tokens": N_("Tokens revoked"),
            "issuer": N_("Sign-in service"),
            "subject": N_("Subject at the sign-in service"),
            "reason": N_("Reason"),
        }
    ),
)
register_titles(
    "token",
    Titles(
        {
            "username": N_("User name"),
            "name": N_("Name"),
            "scope": Titles(title=N_("Scope"), choices=_SCOPES),
            "expires": N_("Valid until"),
        }
    ),
)
