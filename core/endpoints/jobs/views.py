from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.access import user_of
from core.api.fields import DayField, RowSerializer, StrictSerializer
from core.jobs import oversight
from core.jobs.filters import RunFilter
from core.jobs.models import Failure, Outcome, Run


class JobSerializer(StrictSerializer):
    name = serializers.CharField()
    title = serializers.CharField()
    last_finished_at = serializers.DateTimeField(source="last.finished_at", allow_null=True)
    next_at = serializers.DateTimeField(allow_null=True)


class FailureSerializer(RowSerializer[Failure]):
    class Meta:
        model = Failure
        fields = ["subject", "text"]


class RunSerializer(RowSerializer[Run]):
    outcome = serializers.ChoiceField(Outcome.choices)
    counts = serializers.DictField(child=serializers.IntegerField())
    error_count = serializers.IntegerField(source="errors")
    failures = FailureSerializer(many=True)

    class Meta:
        model = Run
        fields = [
            *("id", "job", "trigger", "on", "outcome", "queued_at", "started_at", "finished_at"),
            *("total", "done", "counts", "error_count", "failures"),
        ]


class StartRunSerializer(StrictSerializer):
    job = serializers.CharField(max_length=100)


class JobsView(APIView):
    @extend_schema(responses=JobSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The scheduled jobs, for administrators."""
        return Response(JobSerializer(oversight.statuses(by=user_of(request)), many=True).data)


class ConfirmDateSerializer(StrictSerializer):
    today = DayField()


class ConfirmDateView(APIView):
    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        oversight.require_site_administrator(user_of(request))

    @extend_schema(request=ConfirmDateSerializer, responses=ConfirmDateSerializer)
    def post(self, request: Request) -> Response:
        """State today's date after a long outage, so that close of day goes on."""
        body = ConfirmDateSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        oversight.confirm_date(by=user_of(request), **body.validated_data)
        return Response(body.data)


class RunViewSet(viewsets.ReadOnlyModelViewSet[Run]):
    """Runs of the jobs, newest first. They cover the whole site, so only its administrator may."""

    queryset = Run.objects.prefetch_related("failures")
    serializer_class = RunSerializer
    filterset_class = RunFilter
    lookup_value_regex = "[0-9]{1,18}"

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        oversight.require_site_administrator(user_of(request))

    @extend_schema(request=StartRunSerializer, responses={202: RunSerializer})
    def create(self, request: Request) -> Response:
        """Start a job in the background, or join a run of it that is waiting."""
        body = StartRunSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        run = oversight.start_job(name=body.validated_data["job"], by=user_of(request))
        return Response(RunSerializer(run).data, 202)
