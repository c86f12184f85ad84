import assert from 'node:assert/strict';

/** Opens the shop demo from the start screen, where the machine's own logs come before it, and quits. */
export async function openDemoAndQuit(terminal) {
  await terminal.sees('Online store');
  while (!/▸ Online store/.test(terminal.text)) {
    const chosen = () => /▸.*/.exec(terminal.text)?.[0];
    const before = chosen();
    await terminal.press('<down>');
    await terminal.until(() => chosen() !== before, 'the cursor to move');
  }
  await terminal.press('<enter>', 'shop.csv', '30,000');
  await terminal.press('q');
  assert.equal((await terminal.ended()).exitCode, 0);
}
