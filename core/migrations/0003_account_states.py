from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0002_stricter_settings"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="awaits_owner",
            field=models.BooleanField(
                db_default=False, default=False, editable=False, verbose_name="not yet in use"
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="offered_email",
            field=models.EmailField(
                blank=True,
                db_default="",
                default="",
                editable=False,
                max_length=254,
                verbose_name="new email address, not yet accepted",
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="session_epoch",
            field=models.PositiveIntegerField(db_default=0, default=0, editable=False),
        ),
    ]
