# CI has no Docker engine and cannot build or run this. It does test the commands used here.
FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && rm -rf /source \
    && useradd --system --create-home --home-dir /data ratebook

USER ratebook
ENV RATEBOOK_HOME=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000

ENTRYPOINT ["ratebook"]
CMD ["serve", "--host", "0.0.0.0"]
