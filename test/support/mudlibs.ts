import { latin1 } from "./savefiles.ts";

/** A FluffOS mudlib in `mud`, whose backups go beside it. The name in `a.o` is 中文. */
export const GBK_MUDLIB = {
  "mud/lpcsave.json": JSON.stringify({
    dialect: "fluffos",
    programs: { "**": "from-header" },
    encoding: "gbk",
    driverCheck: false,
    backupDir: "../backups",
  }),
  "mud/user.c": "class item { string name; int power; } string name; int gold; class item *bag;",
  "mud/save/a.o": latin1('#/user.c\nname "\xd6\xd0\xce\xc4"\ngold 5\nbag ({(/"axe",3,/),})\n'),
  "mud/save/poor.o": '#/user.c\nname "poor"\n',
};
