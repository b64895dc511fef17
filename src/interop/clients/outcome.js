/** "OK" if the client's promise resolves, else the reason that the client reports. */
export function outcome(promise) {
  return promise.then(
    () => "OK",
    (error) => error.message,
  );
}
