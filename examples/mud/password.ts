import { randomBytes, scryptSync, timingSafeEqual } from "node:crypto";

export function hashPassword(password: string, salt = randomBytes(16).toString("hex")): string {
  return `${salt}:${scryptSync(password, salt, 32).toString("hex")}`;
}

export function isPassword(password: string, hash: string): boolean {
  const attempt = hashPassword(password, hash.split(":")[0]);
  return attempt.length === hash.length && timingSafeEqual(Buffer.from(attempt), Buffer.from(hash));
}
