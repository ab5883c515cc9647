// The protocol allows work only between `initialize` and `shutdown`, and the library does not see to that.
import { type Connection, createConnection, ErrorCodes, Message, ResponseError } from "vscode-languageserver/node";

/** A request that is out of turn is sent to this method instead, whose handler refuses it. */
const OUT_OF_TURN = "lpcsave/outOfTurn";

const REFUSALS = {
  new: [ErrorCodes.ServerNotInitialized, "the server is not initialized yet"],
  running: [ErrorCodes.InvalidRequest, "the server is initialized already"],
  shutDown: [ErrorCodes.InvalidRequest, "the server is shut down"],
} as const;

/** A connection on standard input and output. Out of turn, it refuses requests and drops notifications other than `exit`. */
export function connect(): Connection {
  let phase: keyof typeof REFUSALS = "new";
  const connection = createConnection(process.stdin, process.stdout, {
    messageStrategy: {
      handleMessage(message, next) {
        if (Message.isNotification(message) && phase !== "running" && message.method !== "exit") return;
        if (!Message.isRequest(message)) return next(message);
        const isInTurn = phase === (message.method === "initialize" ? "new" : "running");
        if (!isInTurn) return next({ ...message, method: OUT_OF_TURN } as Message);
        phase = message.method === "shutdown" ? "shutDown" : "running";
        return next(message);
      },
    },
  });
  connection.onRequest(OUT_OF_TURN, () => {
    const [code, message] = REFUSALS[phase];
    return new ResponseError(code, message);
  });
  return connection;
}
