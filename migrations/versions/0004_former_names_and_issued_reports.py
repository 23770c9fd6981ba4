"""Keep former names of sections and points, the reasons of held rows in any language, and issued reports."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("audit", sa.Column("phrase", sa.Text(), nullable=True))
    op.add_column("sections", sa.Column("merged_into", sa.Integer(), nullable=True))
    op.add_column("points", sa.Column("merged_into", sa.Integer(), nullable=True))
    op.add_column("readings", sa.Column("named_point_id", sa.Integer(), nullable=True))
    op.add_column("held_rows", sa.Column("phrase", sa.Text(), nullable=True))
    op.add_column("imports", sa.Column("phrases", sa.Text(), nullable=True))
    op.add_column("imports", sa.Column("choices", sa.Text(), nullable=True))
    op.create_table(
        "renamings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("time_s", sa.BigInteger(), nullable=False),
        sa.Column("who", sa.Text(), nullable=False),
        sa.Column("why", sa.Text(), nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer(), nullable=True),
        sa.Column("old_label", sa.Text(), nullable=False),
        sa.Column("new_label", sa.Text(), nullable=False),
        sa.Column("is_merge", sa.Boolean(), nullable=False),
        sa.Column("moved_events", sa.Text(), nullable=False),
        sa.Column("released_s", sa.BigInteger(), nullable=True),
        sa.Column("undone_s", sa.BigInteger(), nullable=True),
        sa.ForeignKeyConstraint(["section_id"], ["sections.id"], name="fk_renamings_section_id"),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_renamings_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_renamings"),
    )
    op.create_table(
        "issued_reports",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("serial", sa.Integer(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("first_day", sa.Text(), nullable=False),
        sa.Column("last_day", sa.Text(), nullable=False),
        sa.Column("drive", sa.Text(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("time_s", sa.BigInteger(), nullable=False),
        sa.Column("who", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("conclusions", sa.Text(), nullable=False),
        sa.Column("recommendations", sa.Text(), nullable=False),
        sa.Column("readings_digest", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_issued_reports"),
        sa.UniqueConstraint("kind", "serial", "revision", name="uq_issued_reports_kind"),
    )
    op.create_table(
        "issued_files",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("report_id", sa.Integer(), nullable=False),
        sa.Column("format", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["report_id"], ["issued_reports.id"], name="fk_issued_files_report_id"),
        sa.PrimaryKeyConstraint("id", name="pk_issued_files"),
        sa.UniqueConstraint("report_id", "format", name="uq_issued_files_report_id"),
    )
    op.create_table(
        "stationery",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("file_name", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_stationery"),
        sa.UniqueConstraint("kind", name="uq_stationery_kind"),
    )
