FROM debian:trixie-slim
COPY --from=mambaorg/micromamba:2.3.2 /bin/micromamba /usr/local/bin/

WORKDIR /opt/msirv
COPY install.sh .
RUN sh install.sh system && apt-get install -y --no-install-recommends ca-certificates \
    && rm -rf /var/lib/apt/lists/*
COPY . .
RUN UV_NO_CACHE=1 sh install.sh && micromamba clean --all --yes && useradd --create-home msirv

USER msirv
WORKDIR /home/msirv
ENV PATH=/opt/msirv/.venv/bin:$PATH
ENTRYPOINT ["msirv"]
CMD ["run", "seropedica"]
