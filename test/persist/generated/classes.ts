// The host's classes for the structs of a world that are classes.

/** Its `nosave` member, if it has one. */
export const nosaveOf = (struct, id) => (struct.isClass && struct.hasNosave ? `cache${id}` : undefined);

let lastSerial = 0;

/** By the struct's id. */
export function defineClasses({ structs }) {
  const classes = [];
  for (const [id, { isClass, name, base, members, hasAccessors }] of structs.entries()) {
    if (!isClass) continue;
    const Base = classes[base] ?? Object;
    classes[id] = class extends Base {
      /** Tells it from its namesake in another program. */
      static serial = ++lastSerial;
      constructor() {
        super();
        throw new Error("a constructor ran");
      }
    };
    Object.defineProperty(classes[id], "name", { value: name });
    for (const member of hasAccessors ? members.filter((each) => each.id % 3 > 0) : []) {
      Object.defineProperty(classes[id].prototype, member.name, {
        get() {
          return this[`_${member.name}`];
        },
        set(value) {
          this[`_${member.name}`] = value;
        },
      });
    }
  }
  return classes;
}
