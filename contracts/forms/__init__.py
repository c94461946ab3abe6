from contracts.forms.party_field import PartyField

__all__ = ["PartyField"]
