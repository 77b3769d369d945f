import type { Graph } from "./graph";

/** The fields of ONNX's messages that these graphs use, with their numbers in its specification. */
const SCHEMA = `
  syntax = "proto2";
  message Model {
    optional int64 irVersion = 1;
    optional string producerName = 2;
    optional Graph graph = 7;
    repeated OperatorSet operatorSets = 8;
    repeated Property metadata = 14;
  }
  message OperatorSet { optional string domain = 1; optional int64 version = 2; }
  message Property { optional string key = 1; optional string value = 2; }
  message Graph {
    repeated Node nodes = 1;
    optional string name = 2;
    repeated Tensor constants = 5;
    repeated Port inputs = 11;
    repeated Port outputs = 12;
  }
  message Node {
    repeated string inputs = 1;
    repeated string outputs = 2;
    optional string operator = 4;
    repeated Attribute attributes = 5;
  }
  message Attribute { optional string name = 1; optional int64 integer = 3; optional int32 type = 20; }
  message Tensor {
    repeated int64 shape = 1;
    optional int32 type = 2;
    repeated bytes strings = 6;
    optional string name = 8;
    optional bytes data = 9;
  }
  message Port { optional string name = 1; optional Type type = 2; }
  message Type { optional TensorType tensor = 1; }
  message TensorType { optional int32 element = 1; optional Shape shape = 2; }
  message Shape { repeated Dimension dimensions = 1; }
  message Dimension { optional int64 size = 1; optional string name = 2; }
`;

/** Those of ONNX 1.8, from 2020, which every runtime in use reads. */
const [IR_VERSION, OPERATOR_SET] = [7, 13];

export async function encodeOnnx(graph: Graph, metadata: Readonly<Record<string, string>>): Promise<Uint8Array> {
  const { default: protobuf } = await import("protobufjs");
  const { nodes, constants, inputs, outputs } = graph;
  const model = {
    irVersion: IR_VERSION,
    producerName: "widemargin",
    graph: { name: "widemargin", nodes, constants, inputs, outputs },
    operatorSets: [{ domain: "", version: OPERATOR_SET }],
    metadata: Object.entries(metadata).map(([key, value]) => ({ key, value })),
  };
  return protobuf.parse(SCHEMA).root.lookupType("Model").encode(model).finish();
}
