// The package's own server and client would bypass Express and the outbound client, so its parts are used directly.

declare module "xmlrpc/lib/deserializer.js" {
  export default class Deserializer {
    type: "methodcall" | "methodresponse" | null;
    responseType: "params" | "fault" | null;
    methodname: string | null;
    stack: unknown[];
    value: boolean;
    push(value: unknown): void;
    onOpentag(tag: { name: string }): void;
    onText(text: string): void;
    onClosetag(name: string): void;
    onError(error: string | Error): void;
    endBoolean(text: string): void;
    endBase64(text: string): void;
    endDateTime(text: string): void;
  }
}

declare module "xmlrpc/lib/serializer.js" {
  const serializer: {
    serializeMethodCall(method: string, params: unknown[]): string;
    serializeMethodResponse(result: unknown): string;
    serializeFault(fault: unknown): string;
  };
  export default serializer;
}

declare module "xmlrpc/lib/customtype.js" {
  export default class CustomType {
    tagName: string;
    raw: string;
    constructor(raw: string);
  }
}
