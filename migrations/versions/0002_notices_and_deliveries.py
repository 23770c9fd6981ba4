"""Keep what each recipient was told of each incident, and each message's delivery to each address."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "notices",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("recipient", sa.Text(), nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=False),
        sa.Column("level", sa.SmallInteger(), nullable=False),
        sa.Column("time_s", sa.BigInteger(), nullable=True),
        sa.ForeignKeyConstraint(["section_id"], ["sections.id"], name="fk_notices_section_id"),
        sa.PrimaryKeyConstraint("id", name="pk_notices"),
    )
    op.create_table(
        "deliveries",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("message_id", sa.Integer(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("next_attempt_s", sa.BigInteger(), nullable=False),
        sa.Column("sent_s", sa.BigInteger(), nullable=True),
        sa.Column("last_error", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["message_id"], ["outbox.id"], name="fk_deliveries_message_id"),
        sa.PrimaryKeyConstraint("id", name="pk_deliveries"),
        sa.UniqueConstraint("message_id", "address", name="uq_deliveries_message_id"),
    )
    # Those who were told of a section's open warning or alarm are owed its all-clear.
    op.execute(
        "INSERT INTO notices (recipient, section_id, level) "
        "SELECT outbox.recipient, outbox.section_id, max(outbox.level) FROM outbox "
        "JOIN alerts ON alerts.section_id = outbox.section_id AND alerts.raised_s <= outbox.created_s "
        "WHERE alerts.open AND (alerts.level >= 3 OR alerts.alarm_reason IS NOT NULL) "
        "GROUP BY outbox.recipient, outbox.section_id"
    )
    # Earlier attempts were not kept by address, so they move to one with no name.
    op.execute(
        "INSERT INTO deliveries (message_id, address, attempts, next_attempt_s, sent_s, last_error) "
        "SELECT id, '', attempts, next_attempt_s, sent_s, last_error FROM outbox WHERE attempts > 0"
    )
    with op.batch_alter_table("outbox") as outbox:
        outbox.add_column(sa.Column("kind", sa.Text(), nullable=True))
        for column in ("attempts", "next_attempt_s", "last_error"):
            outbox.drop_column(column)
