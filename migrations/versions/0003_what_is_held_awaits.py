"""Keep when each file was saved, and what each held row, refused file and query is waiting for."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("imports", sa.Column("saved_s", sa.BigInteger(), nullable=True))
    for name in ("file_name", "kind", "awaited"):
        op.add_column("held_rows", sa.Column(name, sa.Text(), nullable=True))
    op.add_column("held_rows", sa.Column("settled_by", sa.Integer(), nullable=True))
    op.execute(
        "UPDATE held_rows SET kind = 'row', "
        "file_name = (SELECT file_name FROM imports WHERE imports.id = held_rows.import_id)"
    )
    with op.batch_alter_table("held_rows") as held_rows:
        held_rows.alter_column("import_id", existing_type=sa.Integer(), nullable=True)
        for name in ("file_name", "kind"):
            held_rows.alter_column(name, existing_type=sa.Text(), nullable=False)
