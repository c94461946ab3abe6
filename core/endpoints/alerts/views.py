import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.access import user_of
from core.alerts import services
from core.alerts.lists import AlertFilter
from core.alerts.models import Alert, Frequency, State
from core.alerts.selectors import in_state, subscription_of
from core.api.base import ScopedViewSet
from core.api.fields import DayField, OwnRowField, RowSerializer, StrictSerializer
from core.models import User


class AlertSerializer(RowSerializer[Alert]):
    title = serializers.CharField(source="label")
    text = serializers.CharField()
    state = serializers.ChoiceField(State.choices)
    values = serializers.DictField()

    class Meta:
        model = Alert
        fields = [
            *("id", "kind", "title", "text", "level", "state", "values", "link"),
            *("subject_type", "subject_id", "subject_name", "due_on", "amount", "currency"),
            *("raised_at", "closed_at", "assignee", "snoozed_until", "dismissal_reason"),
        ]


class AssignAlertSerializer(StrictSerializer):
    assignee = OwnRowField[User](queryset=User.objects.all(), allow_null=True)


class SnoozeAlertSerializer(StrictSerializer):
    until = DayField()


class DismissAlertSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=500)


class SubscriptionSerializer(StrictSerializer):
    digest = serializers.ChoiceField(Frequency.choices)
    only_mine = serializers.BooleanField()
    calendar_url = serializers.CharField(read_only=True)


class AlertStateFilter(AlertFilter):
    state = django_filters.ChoiceFilter(choices=State.choices, method="_state")

    def _state(self, alerts: QuerySet[Alert], name: str, state: str) -> QuerySet[Alert]:
        return in_state(alerts, state)


class AlertViewSet(ScopedViewSet[Alert]):
    """What the checks have found, most pressing first. Ask for `state=open` to see what waits."""

    queryset = Alert.objects.all()
    serializer_class = AlertSerializer
    filterset_class = AlertStateFilter

    @extend_schema(request=AssignAlertSerializer)
    @action(["POST"], detail=True)
    def assign(self, request: Request, pk: str) -> Response:
        """Give the alert to a colleague, or to nobody."""
        alert = self.get_object()
        services.assign(alert=alert, **self.valid(AssignAlertSerializer), by=self.user)
        return self.shown(alert)

    @extend_schema(request=SnoozeAlertSerializer)
    @action(["POST"], detail=True)
    def snooze(self, request: Request, pk: str) -> Response:
        """Hide the alert until a day within a year."""
        alert = self.get_object()
        services.snooze(alert=alert, **self.valid(SnoozeAlertSerializer), by=self.user)
        return self.shown(alert)

    @extend_schema(request=DismissAlertSerializer)
    @action(["POST"], detail=True)
    def dismiss(self, request: Request, pk: str) -> Response:
        """Put the alert away for as long as its cause stays the same."""
        alert = self.get_object()
        services.dismiss(alert=alert, **self.valid(DismissAlertSerializer), by=self.user)
        return self.shown(alert)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def restore(self, request: Request, pk: str) -> Response:
        """Undo a snooze or a dismissal."""
        alert = self.get_object()
        services.restore(alert=alert, by=self.user)
        return self.shown(alert)


class SubscriptionView(APIView):
    """The email digest and the calendar feed of the token's user."""

    serializer_class = SubscriptionSerializer

    def get(self, request: Request) -> Response:
        return Response(SubscriptionSerializer(subscription_of(user_of(request))).data)

    def put(self, request: Request) -> Response:
        body = SubscriptionSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        subscription = services.subscribe(**body.validated_data, by=user_of(request))
        return Response(SubscriptionSerializer(subscription).data)


class CalendarAddressView(APIView):
    @extend_schema(request=None, responses=SubscriptionSerializer)
    def post(self, request: Request) -> Response:
        """Give the calendar feed a new address. The old one stops working."""
        subscription = services.replace_calendar_key(by=user_of(request))
        return Response(SubscriptionSerializer(subscription).data)
