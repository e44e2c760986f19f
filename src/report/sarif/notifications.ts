import type { Notification } from "sarif";
import type { Notice } from "../../ir/notice.js";
import { MAX_NOTIFICATION_BYTES } from "../limits.js";
import { noticesByKind } from "../notices.js";
import { counted } from "../words.js";
import { artifactOf, regionOf } from "./locations.js";
import { plainMessage } from "./messages.js";

/** The gravest kinds come first. Notices past the log's share for them are counted, kind by kind. */
export function notificationsOf(notices: readonly Notice[]): Notification[] {
  const notifications: Notification[] = [];
  let bytes = 0;
  for (const group of noticesByKind(notices)) {
    for (const [index, notice] of group.notices.entries()) {
      const notification = notificationOf(notice, group.level);
      bytes += sizeOf(notification);
      if (bytes <= MAX_NOTIFICATION_BYTES) {
        notifications.push(notification);
        continue;
      }
      const rest = counted(group.notices.length - index, `more ${group.singular}`, `more ${group.plural}`);
      notifications.push(notificationOf({ kind: notice.kind, message: `Too many to list: ${rest}.` }, group.level));
      break;
    }
  }
  return notifications;
}

export function notificationOf({ kind, message, file, at }: Notice, level: Notification.level): Notification {
  const region = at === undefined ? undefined : regionOf(at, 1);
  const locations = file ? [{ physicalLocation: { artifactLocation: artifactOf(file), region } }] : undefined;
  return { descriptor: { id: kind }, level, message: plainMessage(message), locations };
}

/** The bytes that a value takes as an element of an array, with no indentation. */
export function sizeOf(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value)) + 1;
}
