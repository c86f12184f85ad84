import type {Profile} from './profile.ts';

export const shop: Profile = {
  name: 'shop',
  description: 'online-store events',
  layouts: [
    {
      id: 'events',
      needs: [['event_time'], ['event_type'], ['product_id'], ['user_id'], ['user_session']],
      headerless: {
        columns: 'event_time event_type product_id category_id category_code brand price user_id user_session'.split(
          ' ',
        ),
        firstRow: String.raw`^\d{4}-\d\d-\d\d[ T][^,]+,(view|cart|remove_from_cart|purchase),\d+,\d*,`,
      },
      time: {fields: ['event_time']},
      text: ['user_session'],
      roles: {user: ['user_id'], session: ['user_session'], event: ['event_type']},
      leading: ['event_type', 'brand', 'price', 'category_code', 'product_id', 'user_id', 'user_session'],
    },
  ],
  funnel: ['view', 'cart', 'purchase'],
  report: {
    date: 'busiest',
    fields: ['event_type', 'category_code', 'brand', 'price', 'user_id', 'user_session'],
    sections: [
      {analysis: 'active-users', options: {every: '1d'}, allDates: true},
      {analysis: 'sessions'},
      {analysis: 'active-users', options: {every: '15m'}},
      {analysis: 'funnel'},
    ],
  },
};
