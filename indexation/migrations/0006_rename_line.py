from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("indexation", "0005_terms_of_any_kind")]

    # The table is named first, so that renaming the model leaves it and its backups as they are.
    operations = [
        migrations.AlterModelTable("line", "indexation_line"),
        migrations.RenameModel("Line", "RecalculatedRate"),
    ]
