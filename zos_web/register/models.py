"""What the register keeps of results, and an organisation's bands."""

from django.db import models


class Digest(models.Model):
    """The few figures that the register needs of the newest result of one version of a model.

    The keys have no constraints: a worker may store one while its system is being deleted, and neither must fail.
    """

    system = models.ForeignKey("systems.System", on_delete=models.CASCADE, related_name="+", db_constraint=False)
    run = models.ForeignKey("runs.Run", on_delete=models.CASCADE, related_name="+", db_constraint=False)
    figures_hash = models.CharField(max_length=64)
    revision_number = models.PositiveIntegerField()
    text = models.TextField(help_text="Empty after an upgrade, until the register first needs it.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["system", "figures_hash"], name="one_digest_of_a_model")]

    def __str__(self) -> str:
        return f"{self.system_id} #{self.revision_number}"


class MatrixBands(models.Model):
    organisation = models.OneToOneField(
        "accounts.Organisation", primary_key=True, on_delete=models.PROTECT, related_name="+"
    )
    frequency = models.JSONField()
    loss = models.JSONField()
    currency = models.CharField(max_length=3)

    def __str__(self) -> str:
        return str(self.organisation)
