FROM python:3.13-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md THIRD-PARTY-NOTICES.md ./
COPY zos_web zos_web
COPY templates templates
COPY static static
RUN python -m venv /opt/zos && /opt/zos/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.13-slim
COPY --from=build /opt/zos /opt/zos
RUN useradd --system --uid 10001 --create-home zos && install -d -o zos -m 700 /data /backups
ENV PATH=/opt/zos/bin:$PATH PYTHONUNBUFFERED=1 ZOS_DATA=/data ZOS_LOG_FORMAT=json
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["zos", "serve", "--host", "0.0.0.0"]
