FROM python:3.11-slim AS build
WORKDIR /source
RUN python -m venv /opt/iondock
COPY requirements-s3.txt ./
RUN /opt/iondock/bin/pip install --no-cache-dir --no-deps -r requirements-s3.txt
COPY . .
RUN /opt/iondock/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
RUN useradd --uid 1000 iondock && install -d -o iondock -g iondock -m 750 /data /backups
COPY --from=build /opt/iondock /opt/iondock
ENV PATH=/opt/iondock/bin:$PATH IONDOCK_DATA_DIR=/data PYTHONUNBUFFERED=1
USER iondock
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["iondock", "serve", "--host", "0.0.0.0"]
