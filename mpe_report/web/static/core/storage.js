// The work in hand, kept in the browser's own database. Each tab has a slot; a new tab starts from the latest one.
const SLOTS_KEPT = 5;
const slot = (sessionStorage.slot ??= crypto.randomUUID());
const done = (request) =>
  new Promise((resolve, reject) =>
    Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
  );

let database;
const kept = () => database.transaction("kept", "readwrite").objectStore("kept");
const keysOf = (name) => IDBKeyRange.bound([name], [name, []]);

export async function recall(scope) {
  const opening = indexedDB.open("mpe-report");
  opening.onupgradeneeded = () => opening.result.createObjectStore("kept", { keyPath: ["slot", "key"] });
  database = await done(opening);
  const stamps = (await done(kept().getAllKeys())).filter(([, key]) => key === "stamp");
  const slots = (await Promise.all(stamps.map((key) => done(kept().get(key))))).sort(
    (a, b) => b.value.time - a.value.time,
  );
  const own = slots.filter((each) => each.value.scope === scope);
  const chosen = own.find((each) => each.slot === slot) ?? own[0];
  const records = chosen ? await done(kept().getAll(keysOf(chosen.slot))) : [];
  for (const old of slots.slice(SLOTS_KEPT)) kept().delete(keysOf(old.slot));
  return Object.fromEntries(records.filter(({ key }) => key !== "stamp").map(({ key, value }) => [key, value]));
}

export function keep(scope, values) {
  const store = kept();
  for (const [key, value] of Object.entries({ ...values, stamp: { scope, time: Date.now() } }))
    store.put({ slot, key, value });
  store.transaction.commit();
}
