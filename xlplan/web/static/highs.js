// HiGHS for WebAssembly, as browser_highspy.py calls it.

/**
 * @param {any} highs the loaded highs-js
 * @param {{model: object, options: object, start?: object}} job
 * @param {((best: number, bound: number) => boolean) | undefined} shouldStop
 */
export function runHighs(highs, { model: data, options, start }, shouldStop) {
  const model = highs.createModel();
  try {
    model.options.set(options);
    model.passModel(data);
    if (start) {
      model.setSolution(start);
    }
    const watch = (/** @type {any} */ event) => {
      if (shouldStop?.(event.data.mip_primal_bound, event.data.mip_dual_bound)) {
        event.interrupt();
      }
    };
    const callbacks = shouldStop && { [highs.constants.callbackType.mipInterrupt]: watch };
    const status = model.run(callbacks).modelStatus;
    const { colValue, rowDual } = model.getSolution();
    const names = ["mip_dual_bound", "primal_solution_status", "objective_function_value"];
    const info = Object.fromEntries(names.map((name) => [name, Number(model.info.get(name))]));
    return { status, info, values: colValue, duals: rowDual };
  } catch (error) {
    // highspy reports a failed run by its status, and the method goes on without it. A wrong call is a fault.
    if (!(error instanceof Error) || error.name !== "HighsError") {
      throw error;
    }
    const none = new Float64Array();
    const info = { primal_solution_status: 0 };
    return { status: highs.constants.modelStatus.solveError, info, values: none, duals: none };
  } finally {
    model.dispose();
  }
}
