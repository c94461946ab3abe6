"""The columns of the files. Their labels are those of the lists, so an export imports again."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from contracts.models import Side
from core.tables import (
    ChoiceColumn,
    Column,
    CurrencyColumn,
    DayColumn,
    NumberColumn,
    PercentColumn,
    TextColumn,
    YesNoColumn,
)


def _names(text: str) -> list[str]:
    return text.split(", ")


_OURS = _("By default, your own organisation.")

CONTRACT_NUMBER = TextColumn(
    "contract",
    _("Contract number"),
    aliases=_names(
        "contract, contract no, sutarties numeris, sutarties nr, sutartis, numer umowy, nr "
        "umowy, umowa"
    ),
    max_length=60,
    example="PS-2024-17",
)

PARTY_COLUMNS: list[Column] = [
    TextColumn(
        "name",
        _("Name"),
        aliases=_names(
            "company, party, pavadinimas, įmonė, įmonės pavadinimas, nazwa, firma, kontrahent"
        ),
        example="UAB Pavyzdys",
    ),
    TextColumn(
        "company_code",
        _("Company code"),
        aliases=_names("code, įmonės kodas, juridinio asmens kodas, kodas, regon, krs"),
        required=False,
        max_length=30,
        example="300000001",
    ),
    TextColumn(
        "vat_number",
        _("VAT number"),
        aliases=_names("vat code, pvm mokėtojo kodas, pvm kodas, nip, numer vat"),
        required=False,
        max_length=30,
    ),
    TextColumn(
        "address", _("Address"), aliases=_names("adresas, adres"), required=False, max_length=300
    ),
    TextColumn(
        "signatory",
        _("Signatory"),
        aliases=_names("atstovas, pasirašantis asmuo, reprezentant, osoba podpisująca"),
        required=False,
    ),
    TextColumn(
        "email", _("Email"), aliases=_names("e-mail, el. paštas"), required=False, max_length=254
    ),
]

CONTRACT_COLUMNS: list[Column] = [
    TextColumn(
        "number",
        _("Contract number"),
        aliases=_names(
            "contract, contract no, sutarties numeris, sutarties nr, sutartis, numer umowy, nr "
            "umowy, umowa, numeris, numer"
        ),
        max_length=60,
        example="PS-2024-17",
    ),
    TextColumn(
        "title",
        _("Subject"),
        aliases=_names(
            "objektas, sutarties objektas, pirkimo objektas, dalykas, sutarties pavadinimas, "
            "pavadinimas, przedmiot, przedmiot umowy"
        ),
        required=False,
        max_length=300,
    ),
    TextColumn(
        "buyer",
        _("Buyer"),
        aliases=_names(
            "customer, pirkėjas, užsakovas, perkančioji organizacija, kupujący, zamawiający, "
            "nabywca"
        ),
        required=False,
        help=_OURS,
    ),
    TextColumn(
        "buyer_code",
        _("Buyer's company code"),
        aliases=_names(
            "pirkėjo kodas, pirkėjo įmonės kodas, užsakovo kodas, kod kupującego, regon "
            "zamawiającego"
        ),
        required=False,
        max_length=30,
    ),
    TextColumn(
        "seller",
        _("Seller"),
        aliases=_names(
            "supplier, contractor, tiekėjas, pardavėjas, rangovas, paslaugų teikėjas, "
            "sprzedawca, sprzedający, wykonawca, dostawca"
        ),
        required=False,
        example="UAB Pavyzdys",
        help=_OURS,
    ),
    TextColumn(
        "seller_code",
        _("Seller's company code"),
        aliases=_names(
            "supplier code, tiekėjo kodas, tiekėjo įmonės kodas, pardavėjo kodas, kod "
            "sprzedawcy, regon wykonawcy"
        ),
        required=False,
        max_length=30,
        example="300000001",
    ),
    ChoiceColumn(
        "our_side",
        _("Our side"),
        aliases=_names("mūsų šalis, nasza strona"),
        required=False,
        choices=Side.choices,
        spellings=dict.fromkeys(_names("pirkėjas, kupujący"), Side.BUYER)
        | dict.fromkeys(_names("supplier, tiekėjas, pardavėjas, sprzedawca"), Side.SELLER),
    ),
    DayColumn(
        "concluded_on",
        _("Concluded on"),
        aliases=_names(
            "concluded, signed on, contract date, sudarymo data, sutarties sudarymo data, "
            "sutarties data, pasirašymo data, sudaryta, data zawarcia, data umowy"
        ),
        example="2024-03-14",
    ),
    DayColumn(
        "in_force_on",
        _("In force from"),
        aliases=_names(
            "start date, įsigaliojimo data, įsigalioja, galioja nuo, obowiązuje od, data "
            "wejścia w życie"
        ),
        required=False,
        help=_("By default, the day it was concluded."),
    ),
    DayColumn(
        "ends_on",
        _("Last day"),
        aliases=_names(
            "end date, valid until, galioja iki, pabaigos data, galiojimo data, obowiązuje do, "
            "data zakończenia"
        ),
        required=False,
        example="2027-03-13",
    ),
    DayColumn(
        "tender_on",
        _("Tenders were due on"),
        aliases=_names(
            "tender deadline, pasiūlymų pateikimo terminas, termin składania ofert, data otwarcia "
            "ofert"
        ),
        required=False,
    ),
    DayColumn(
        "due_on",
        _("To be finished by"),
        aliases=_names("darbų atlikimo terminas, įvykdymo terminas, termin wykonania"),
        required=False,
    ),
    NumberColumn(
        "value",
        _("Value without VAT"),
        aliases=_names(
            "contract value, vertė be pvm, sutarties vertė be pvm, sutarties vertė, vertė, "
            "wartość netto, wartość umowy, wartość"
        ),
        required=False,
        places=2,
        digits=14,
        minimum=0,
        example="120000.00",
    ),
    CurrencyColumn(
        "currency", _("Currency"), aliases=_names("valiuta, waluta"), required=False, example="EUR"
    ),
    PercentColumn(
        "vat_percent",
        _("VAT, %"),
        aliases=_names("vat rate, pvm tarifas, stawka vat, pvm"),
        required=False,
        places=2,
        minimum=0,
        maximum=100,
        example="21",
    ),
    TextColumn(
        "responsible",
        _("Responsible officer"),
        aliases=_names(
            "atsakingas asmuo, atsakingas darbuotojas, atsakingas, osoba odpowiedzialna"
        ),
        required=False,
        max_length=254,
        help=_("A colleague's login, email address or full name."),
    ),
    TextColumn(
        "notes", _("Notes"), aliases=_names("pastabos, uwagi"), required=False, max_length=5000
    ),
]

_LATE_AFTER = DayColumn(
    "late_after",
    _("Supplier is late after"),
    aliases=_names("tiekėjas vėluoja po, zwłoka wykonawcy po"),
    required=False,
    help=_("Only if the delay is the supplier's fault. No later rise then applies."),
)

RATE_COLUMNS: list[Column] = [
    TextColumn(
        "code",
        _("Item code"),
        aliases=_names(
            "code, item no, kodas, prekės kodas, pozicijos kodas, kod, kod pozycji, indeks, "
            "eil. nr., nr, no, lp"
        ),
        required=False,
        max_length=100,
        example="1",
        help=_("By default, the next number."),
    ),
    TextColumn(
        "name",
        _("Item"),
        aliases=_names(
            "item name, name, description, service, pavadinimas, prekė, paslauga, paslaugos "
            "pavadinimas, prekės pavadinimas, pozicija, nazwa, pozycja, usługa, towar"
        ),
        max_length=300,
        example=_("Cleaning of offices"),
    ),
    TextColumn(
        "unit",
        _("Unit"),
        aliases=_names(
            "mato vienetas, mato vnt., vienetas, vnt., jednostka, jednostka miary, j.m."
        ),
        required=False,
        max_length=30,
        example="h",
    ),
    NumberColumn(
        "rate",
        _("Rate without VAT"),
        aliases=_names(
            "unit price, price without vat, price, įkainis be pvm, vieneto kaina be pvm, "
            "vieneto įkainis, įkainis, kaina be pvm, kaina, stawka netto, cena jednostkowa "
            "netto, cena netto, stawka, cena"
        ),
        minimum=0,
        example="12.50",
    ),
    DayColumn(
        "starts_on",
        _("Applies from"),
        aliases=_names("from, valid from, galioja nuo, taikoma nuo, nuo, obowiązuje od, od"),
        required=False,
        help=_("By default, the day the contract was concluded."),
    ),
    TextColumn(
        "table",
        _("Rate table"),
        aliases=_names("annex, įkainių lentelė, lentelė, priedas, tabela, załącznik"),
        required=False,
    ),
    YesNoColumn(
        "is_indexed",
        _("Indexed"),
        aliases=_names("indeksuojamas, perskaičiuojamas, waloryzowana, indeksowana"),
        required=False,
        help=_("By default, yes."),
    ),
    TextColumn(
        "cost_group",
        _("Cost group"),
        aliases=_names("išlaidų grupė, sąnaudų grupė, grupa kosztów"),
        required=False,
        max_length=100,
        help=_("Only if the price clause gives this group a formula of its own."),
    ),
    YesNoColumn(
        "is_lump_sum",
        _("Lump sum"),
        aliases=_names("fiksuota suma, ryczałt"),
        required=False,
        help=_("Its rate is the price of the whole line, which is accepted by amount."),
    ),
    # A plain “Quantity” is not read as this: in a price list it is only an expectation.
    NumberColumn(
        "estimate_quantity",
        _("Quantity in the estimate"),
        aliases=_names("sąmatinis kiekis, kiekis sąmatoje, ilość w kosztorysie, przedmiar"),
        required=False,
        places=4,
        digits=13,
        minimum=0,
        help=_("Only where the contract fixes it. No more can be accepted."),
    ),
    _LATE_AFTER,
]

ORDER_COLUMNS: list[Column] = [
    TextColumn(
        "reference",
        _("Order number"),
        aliases=_names(
            "order, order no, užsakymo numeris, užsakymo nr, užsakymas, numer zamówienia, nr "
            "zamówienia, zamówienie"
        ),
        max_length=60,
        example="U-101",
    ),
    TextColumn(
        "code",
        _("Item code"),
        aliases=_names(
            "code, item no, kodas, prekės kodas, pozicijos kodas, kod, kod pozycji, indeks"
        ),
        required=False,
        max_length=100,
        example="1",
    ),
    TextColumn(
        "name",
        _("Item"),
        aliases=_names(
            "item name, name, description, service, pavadinimas, prekė, paslauga, paslaugos "
            "pavadinimas, prekės pavadinimas, pozicija, nazwa, pozycja, usługa, towar"
        ),
        required=False,
        max_length=300,
        help=_("Needed only where there is no item code."),
    ),
    NumberColumn(
        "quantity",
        _("Quantity"),
        aliases=_names("qty, kiekis, ilość"),
        places=4,
        digits=13,
        minimum=0,
        example="40",
    ),
    DayColumn(
        "ordered_on",
        _("Ordered on"),
        aliases=_names("order date, užsakymo data, užsakyta, data zamówienia, date, data"),
        example="2024-04-15",
    ),
    DayColumn(
        "delivered_on",
        _("Delivered on"),
        aliases=_names("delivery date, pristatymo data, pristatyta, data dostawy"),
        required=False,
    ),
    _LATE_AFTER,
]

_OF_ORDERS = {column.key: column for column in ORDER_COLUMNS}

ACCEPTANCE_COLUMNS: list[Column] = [
    TextColumn(
        "reference",
        _("Acceptance act"),
        aliases=_names(
            "act, act no, aktas, akto numeris, akto nr, protokół, numer protokołu, nr protokołu"
        ),
        max_length=60,
        example="A-1",
    ),
    DayColumn(
        "accepted_on",
        _("Accepted on"),
        aliases=_names("akto data, priėmimo data, priimta, data odbioru, date, data"),
        example="2024-04-30",
    ),
    replace(_OF_ORDERS["code"], example=""),
    _OF_ORDERS["name"],
    replace(_OF_ORDERS["quantity"], required=False, example=""),
    NumberColumn(
        "amount",
        _("Amount without VAT"),
        aliases=_names("amount, suma be pvm, suma, kwota netto, wartość netto, kwota"),
        required=False,
        places=2,
        digits=14,
        minimum=0,
        example="12000.00",
        help=_("Of this act alone, at the prices in force on its day."),
    ),
]
