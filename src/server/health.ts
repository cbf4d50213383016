import { once } from "node:events";
import { create } from "@bufbuild/protobuf";
import { status } from "@grpc/grpc-js";
import {
  Health,
  HealthCheckResponse_ServingStatus,
  HealthCheckResponseSchema,
} from "../../gen/grpc/health/v1/health_pb.js";
import { SparkConnectService } from "../../gen/spark/connect/base_pb.js";
import { GrpcError, type GrpcMethods } from "./grpc-methods.js";

const { SERVING, NOT_SERVING, SERVICE_UNKNOWN } = HealthCheckResponse_ServingStatus;

/** Serves the standard health check, which answers SERVING until `stopping` fires. */
export function serveHealth(methods: GrpcMethods, stopping: AbortSignal): void {
  const isKnown = (service: string) => service === "" || service === SparkConnectService.typeName;
  const report = (service: string) =>
    create(HealthCheckResponseSchema, {
      status: isKnown(service) ? (stopping.aborted ? NOT_SERVING : SERVING) : SERVICE_UNKNOWN,
    });

  methods.unary(Health.method.check, async ({ service }) => {
    if (isKnown(service)) return report(service);
    throw new GrpcError(status.NOT_FOUND, "There is no such service.");
  });
  methods.serverStream(Health.method.watch, async function* ({ service }, signal) {
    yield report(service);
    if (stopping.aborted) return;
    await once(stopping, "abort", { signal });
    yield report(service);
  });
}
