# Any image with JDK 17 and Maven, and any image with glibc and Bash.
ARG BUILD_IMAGE=maven:3.9-eclipse-temurin-17
ARG RUNTIME_IMAGE=debian:trixie-slim

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/root/.m2 \
    mvn --batch-mode --quiet -Dmaven.test.skip=true package

# A Java runtime with only the modules that the jars name, and those that are loaded by name:
# elliptic curves for TLS, the system's name servers, and the process's metrics. The large
# java.desktop is named only for Micrometer's Log4j support, which Sluice does not use.
RUN modules=$(jdeps --print-module-deps --ignore-missing-deps --multi-release 17 \
        --class-path 'target/sluice/lib/*' target/sluice/lib/sluice.jar | sed 's/java.desktop,//') \
    && jlink --add-modules "$modules,jdk.crypto.ec,jdk.naming.dns,jdk.management" \
        --strip-java-debug-attributes --no-header-files --no-man-pages --output /opt/java \
    && /opt/java/bin/java -Xshare:dump

FROM ${RUNTIME_IMAGE}
LABEL org.opencontainers.image.title="Sluice" \
      org.opencontainers.image.description="A rate-limiting proxy for Nostr relays" \
      org.opencontainers.image.licenses="MIT"
COPY --from=build /opt/java /opt/java
COPY --from=build /src/target/sluice /opt/sluice
COPY src/dist/container/ /opt/sluice/bin/
# A new Docker volume takes the owner of the folder that it is mounted on.
RUN install -d -o 65532 -g 65532 /var/lib/sluice \
    && ln -s /opt/sluice/bin/with-admin-token /usr/local/bin/sluice
ENV JAVA_HOME=/opt/java \
    PATH=/usr/local/bin:/opt/sluice/bin:/usr/bin:/bin \
    SLUICE_LISTEN=0.0.0.0:7447 \
    SLUICE_ADMIN_LISTEN=0.0.0.0:9464
# The demo loads nearly the classes of a real start, and their archive shortens every start.
RUN mkdir /opt/sluice/cache \
    && JAVA_OPTS=-XX:DumpLoadedClassList=/tmp/classes /opt/sluice/bin/sluice demo --once \
    && /opt/sluice/lib/archive-classes /tmp/classes /opt/sluice/cache/classes.jsa \
    && rm /tmp/classes*
# By number, so that Kubernetes can tell that it is not root.
USER 65532:65532
EXPOSE 7447 9464
HEALTHCHECK --interval=10s --timeout=3s --start-period=30s CMD ["healthcheck"]
ENTRYPOINT ["entrypoint"]
