from core.imports.importer import register
from indexation.register.importer import RegisterImporter

register(RegisterImporter)
