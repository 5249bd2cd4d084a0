FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn -B -q verify -Dmaven.test.skip=true -pl ldf-cli -am \
    && mkdir /opt/starlane \
    && tar -xzf ldf-cli/target/starlane-*.tar.gz --strip-components=1 -C /opt/starlane

FROM eclipse-temurin:25-jre
COPY --from=build /opt/starlane /opt/starlane
ENV PATH=/opt/starlane/bin:$PATH JAVA_OPTS=-XX:MaxRAMPercentage=50
# The first run archives the classes, which later runs could not, as they may not write here.
RUN ldf --version && useradd --system --create-home starlane && install -d -o starlane /cache
USER starlane
ENV STARLANE_CACHE=/cache
VOLUME /cache
EXPOSE 8080
ENTRYPOINT ["ldf"]
CMD ["serve", "--host", "0.0.0.0"]
