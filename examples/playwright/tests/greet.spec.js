import { expect, test } from 'mincov/playwright';

test('greets by name', async ({ page }) => {
  await page.goto('/');
  await page.getByLabel('Name').fill('Ada');
  await page.getByRole('button').click();
  await expect(page.getByRole('status')).toHaveText('Hello, Ada!');
});
