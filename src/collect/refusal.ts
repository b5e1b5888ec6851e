/** Why a request is not acknowledged. The message goes to the sender, and to the receiver's log. */
export class Refusal extends Error {
  readonly status: number;
  /** A stable name, explained in docs/troubleshooting.md. */
  readonly code: string;

  constructor(status: number, code: string, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}
